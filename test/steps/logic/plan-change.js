import { MutationStep, VerifyBuild } from '../../../cli/index.ts';
import { manifest } from '../../support/project.js';
import { Outcome } from '../../support/repo.js';

// With a runner but no tests, every mutant is uncovered: the HTML report then shows exactly what was mutated.
export const UNTESTED = { 'package.json': manifest({ scripts: { test: 'node --test' } }) };

/** Stages `files` and runs the step's source in this process, where our own gate can mutate it. */
export async function planChange(repo, files) {
  repo.stage(files);
  const outer = process.env;
  process.env = repo.env;
  const steps = [new MutationStep({ htmlFile: repo.path('../report.html') })];
  const result = await new VerifyBuild({ cwd: repo.dir, staged: true, steps })
    .run()
    .finally(() => (process.env = outer));
  const outcome = new Outcome(JSON.stringify(result), result.exitCode);
  expect(outcome.errors.filter((error) => error.startsWith('tool-error'))).toEqual([]);

  const report = JSON.parse(/type="application\/json">(.*)<\/script>/.exec(repo.read('../report.html'))[1]);
  const mutants = Object.entries(report.files).flatMap(([file, { mutants: all }]) =>
    all.map(({ location, replacement }) => ({ place: `${file}:${location.start.line}`, replacement })),
  );
  const unchecked = (outcome.report.unchecked ?? []).filter(({ why }) => /muta/.test(why)).map(({ what }) => what);
  return { outcome, mutants, unchecked, places: [...new Set(mutants.map(({ place }) => place))] };
}

/** The files before and after, from `{ name: [before, after] }`. `wrap` makes the text of src/NAME.js. */
export function bothVersions(edits, wrap) {
  const version = (at) =>
    Object.fromEntries(Object.entries(edits).map(([name, code]) => [`src/${name}.js`, wrap(name, code[at])]));
  return [version(0), version(1)];
}

/** The lines of these files that end in `counts`, as "file:line". */
export function markedLines(files) {
  return Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((line, index) => (/counts(?: \*\/})?$/.test(line) ? `${file}:${index + 1}` : [])),
  );
}
