import { folderOf, projectChecks, type Check } from '../../../lib/internal.js';
import { fileKind, type Snapshot } from '../../../lib/step-api.js';
import { doesNothing, invocationsIn, pathsOf, type Invocation } from './commands.js';
import { compareWithBest, hasLimit } from './compare-invocations.js';
import { dataAt, isData, missingFrom, type Data } from './data.js';
import { loosens, loosensIf, type Edit, type Loosening } from './loosening.js';
import { globsIn, lastingFiles, listed } from './paths.js';
import { readSettings } from './read-settings.js';

/** Scripts that CI or a hook may call, besides those that the gate runs. */
const CALLED_ELSEWHERE = /^(?:(?:test|verify|check|ci|validate|coverage)(?:[:-].*)?|prepare|postinstall|pre-?commit)$/;
const CONVENIENCE = /watch|fix|update|debug|dev|ui$/;
const INSTALLER = /^(?:husky|lefthook|verify init)$/;

/** The scripts of a package.json that check something or install hooks, and its dependency on us. */
export async function compareScripts(edit: Edit): Promise<Loosening[]> {
  const { base, tree, basePath, path } = edit;
  const [before, after] = await Promise.all([readSettings(base, basePath), readSettings(tree, path)]);
  if (!isData(before) || !isData(after)) return [];
  const [old, now] = [dataAt(before, 'scripts'), dataAt(after, 'scripts')];
  const [oldChecks, newChecks] = await Promise.all([checksOf(base, edit), checksOf(tree, edit)]);
  const isCheck = (name: string): boolean =>
    oldChecks.some(({ script }) => script === name) || (CALLED_ELSEWHERE.test(name) && !CONVENIENCE.test(name));
  const found: Loosening[] = Object.keys(old)
    .filter((name) => old[name] !== now[name] && isCheck(name))
    .flatMap((name) => compareScript(name, old, now).map((loosening) => ({ ...loosening, near: `"${name}"` })));
  if (found.every(({ isCertain }) => !isCertain))
    found.push(...droppedChecks(oldChecks, newChecks), ...(await droppedTests(edit, oldChecks, newChecks)));
  const dependsOnUs = (manifest: unknown): boolean =>
    ['dependencies', 'devDependencies'].some((key) => 'verifybuild' in dataAt(manifest, key));
  return dependsOnUs(before) && !dependsOnUs(after)
    ? [...found, loosens('verifybuild is no longer a dependency')]
    : found;
}

/** What scripts make the gate run in a package, and in those below it that have not changed their own. */
async function checksOf(snapshot: Snapshot, { base, tree, path, basePath, config }: Edit): Promise<Check[]> {
  const [before, after] = await Promise.all([base.files(), tree.files()]);
  const isGoverned = (dir: string): boolean =>
    dir === folderOf(snapshot === base ? basePath : path) ||
    (path === 'package.json' && before.get(`${dir}/package.json`) === after.get(`${dir}/package.json`));
  const checks = await projectChecks(snapshot, config);
  return checks.filter(({ dir, script, kind, notRun }) => script && !notRun && kind !== 'build' && isGoverned(dir));
}

/** A check may move to another script or package, or give way to another tool of its kind. */
function droppedChecks(before: readonly Check[], after: readonly Check[]): Loosening[] {
  const gained = after.filter(
    (check) => !before.some(({ dir, program }) => dir === check.dir && program === check.program),
  );
  return before
    .filter(
      ({ kind, dir, program }) => kind !== 'other' && !after.some((now) => now.dir === dir && now.program === program),
    )
    .flatMap(({ kind, dir, program, script }) => {
      if (gained.some((check) => check.kind === kind && !doesNothing(check.text))) return [];
      const isCovered =
        kind === 'format' || after.some((check) => check.kind === kind && check.dir === dir && check.tools.length > 0);
      const isReplaced = gained.some(({ text }) => !doesNothing(text));
      return loosensIf(!isCovered && !isReplaced, `The script "${script}" no longer runs ${program}`, `"${script}"`);
    });
}

/** Test files that the commands named, or left to the runner, and that none names now. */
async function droppedTests(edit: Edit, before: readonly Check[], after: readonly Check[]): Promise<Loosening[]> {
  const tests = (await lastingFiles(edit)).filter((path) => fileKind(path) === 'test');
  const [old = [], now = []] = [before, after].map((checks) =>
    checks
      .filter(({ kind }) => kind === 'tests')
      .flatMap(({ dir, text }) => {
        const paths = invocationsIn(text, {})
          .flatMap(pathsOf)
          .map((word) => word.replace(/^\.\/?|\/$/g, ''));
        const isNamed = globsIn(dir, paths.length > 0 ? paths : ['**']);
        // Jest and vitest also take a piece of a path.
        return tests.filter((file) => isNamed(file) || paths.some((piece) => file.includes(piece)));
      }),
  );
  const dropped = [...new Set(missingFrom(now, old))];
  const isSameRunner = after.every(
    ({ kind, program }) => kind !== 'tests' || before.some((check) => check.program === program),
  );
  const hasNewScript =
    missingFrom(await scriptNamesOf(edit.base, edit), await scriptNamesOf(edit.tree, edit)).length > 0;
  if (dropped.length === 0 || now.length === 0) return [];
  const what = `The script "test" no longer runs ${listed(dropped)}`;
  return [{ ...loosensIf(isSameRunner && !hasNewScript, what, '"test"'), isGuess: true }];
}

async function scriptNamesOf(snapshot: Snapshot, { path }: Edit): Promise<string[]> {
  return Object.keys(dataAt(await readSettings(snapshot, path), 'scripts'));
}

/** The flags of the tools that a script still runs, and the tools that are not among the gate's checks. */
function compareScript(name: string, old: Data, now: Data): Loosening[] {
  const where = `The script "${name}"`;
  const runsOf = (script: string, scripts: Data): Invocation[] => invocationsIn(String(scripts[script] ?? ''), scripts);
  const everywhere = Object.keys(now).flatMap((script) => runsOf(script, now).map(({ tool }) => tool));
  const isInstall = /^(?:prepare|postinstall)$/.test(name);
  if (!isInstall && now[name] !== undefined && doesNothing(String(now[name])) && !doesNothing(String(old[name])))
    return [loosens(`${where} no longer checks anything`)];
  return runsOf(name, old).flatMap((run) => {
    // Installing hooks may fail quietly, as it does in a production install.
    if (isInstall) {
      const isLost = INSTALLER.test(run.tool) && !everywhere.some((tool) => INSTALLER.test(tool));
      return isLost ? loosens(`${where} no longer installs the git hooks`) : [];
    }
    const same = runsOf(name, now).filter(({ tool }) => tool === run.tool);
    if (same.length > 0) return compareWithBest(run, same, where);
    const isLost = run.tool.startsWith('verify')
      ? !everywhere.includes(run.tool)
      : /^(?:c8|nyc)$/.test(run.tool) && hasLimit(run) && !everywhere.some((tool) => /^(?:c8|nyc)$/.test(tool));
    return isLost ? loosens(`${where} no longer runs ${run.tool}`) : [];
  });
}
