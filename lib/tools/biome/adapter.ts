import type { Snapshot } from '../../change/types.js';
import { declaredFor } from '../declared-packages.js';
import { unscriptedFolders } from '../linting/implied-by-config.js';
import { readFlags } from '../linting/read-flags.js';
import { asOperands, outsideObjection, readTargets } from '../linting/targets.js';
import type { Linter } from '../linting/types.js';
import { problemsIn, processedFiles } from './read-output.js';

const CONFIG = /(?:^|\/)\.?biome\.jsonc?$/;
const FLAGS = {
  switches: 'error-on-warnings no-errors-on-unmatched skip-parse-errors verbose changed staged',
  valued: `config-path only skip diagnostic-level max-diagnostics reporter reporter-file colors since threads log-*
    *-enabled enforce-assist format-with-errors vcs-* files-* use-editorconfig jsx-* *-formatter-* *-parse-*
    indent-* line-* quote-* trailing-* bracket-* semicolons arrow-parentheses attribute-position expand`,
};
/** They shape the output, or choose files by asking git, as we do too. */
const REPLACED = `max-diagnostics reporter reporter-file colors verbose log-level log-kind log-file changed staged since
  no-errors-on-unmatched files-ignore-unknown`.split(/\s+/);
/** Unlike the JSON reporter, this one has kept its form from version to version. */
const OUTPUT = ['--reporter=github', '--max-diagnostics=none', '--colors=off', '--files-ignore-unknown=true'];
const LISTING = ['--reporter=summary', '--verbose'];

export const biome: Linter = {
  name: 'biome',
  title: 'Biome',
  kind: 'lint',
  step: 'biome',
  package: '@biomejs/biome',
  settings: new RegExp(`${CONFIG.source}|(?:^|/)\\.(?:editorconfig|gitignore|ignore)$`),
  readsDocs: async () => true,
  recognises: ({ program, args }) => program === 'biome' && /^(?:lint|check|ci|format)$/.test(args[0] ?? ''),
  async objection({ dir, args }, snapshot) {
    if (await isTooOld(snapshot, dir)) return 'before version 1.9 it cannot list all its problems';
    const { objection, operands } = readFlags(args.slice(1), FLAGS);
    return objection ?? outsideObjection(dir, operands);
  },
  implied: async (snapshot, found) =>
    (await unscriptedFolders(snapshot, found, CONFIG)).map((dir) => ({ dir, program: 'biome', args: ['lint'] })),

  async lint(job) {
    const [command = '', ...args] = job.check.args;
    const flags = readFlags(args, FLAGS);
    const written = flags.operands.length > 0 ? flags.operands : ['.'];
    const targets = readTargets(job, written);
    const wanted = job.files.map(({ file }) => file).filter((file) => targets.some(({ reaches }) => reaches(file)));
    if (wanted.length === 0 && !job.mustStart) return { linted: [], problems: [] };

    const operands = job.mustStart ? undefined : asOperands(job.check.dir, wanted);
    const lenient = operands || flags.has('no-errors-on-unmatched') ? ['--no-errors-on-unmatched'] : [];
    // Earlier versions take one reporter only.
    const listing = job.installed.version.localeCompare('2.4', 'en', { numeric: true }) >= 0 ? LISTING : [];
    const run = (...own: string[]): ReturnType<typeof job.run> =>
      job.run([command, ...flags.without(...REPLACED), ...own, ...(operands ?? written)]);
    const { exitCode, stdout } = await run(...OUTPUT, ...listing, ...lenient);
    const problems = problemsIn(job, stdout);
    const maxWarnings = flags.has('error-on-warnings') ? 0 : undefined;
    const isExplained = problems.some(({ severity }) => severity === 'error' || maxWarnings === 0);
    if (exitCode !== 0 && !isExplained) {
      // Our reporter leaves out an error that has no place, such as a folder that is gone.
      const { stderr } = await run('--colors=off');
      throw new Error(stderr.replace(/[━\s]+/g, ' '));
    }
    return { linted: processedFiles(job, stdout) ?? wanted.filter(isKnownLanguage), problems, maxWarnings };
  },
};

async function isTooOld(snapshot: Snapshot, dir: string): Promise<boolean> {
  const declared = await declaredFor(snapshot, dir);
  return declared.some(([name, range]) => name === biome.package && /^[~^]?1\.[0-8](?:\.|$)/.test(range));
}

function isKnownLanguage(file: string): boolean {
  return /\.(?:[cm]?[jt]sx?|vue|svelte|astro|jsonc?|css|graphql|gql)$/.test(file);
}
