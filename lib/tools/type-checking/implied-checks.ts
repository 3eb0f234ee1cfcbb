import path from 'node:path';
import { folderOf, isFixture, isWithin, joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { followScript } from '../../project/checks/follow-script.js';
import { quoted } from '../../project/checks/read-command.js';
import { usualKind } from '../../project/checks/script-names.js';
import type { Check, ImpliedCheck } from '../../project/checks/types.js';
import { declaresDependency } from '../../project/installed-package.js';
import { readLeniently } from '../../source/within-limits.js';
import type { TypeCall, TypeChecker, TypeRequest } from './types.js';

const TSCONFIG = /(?:^|\/)tsconfig(?:[.-][^/]+)?\.json$/;
const NOT_FOR_CHECKING = /tsconfig[.-][^/]*(?:base|common|shared|options|eslint|paths)[^/]*$/;
const FOR_TESTS = /(?:spec|test|jest|e2e)[^/]*$/;
/** These test a package's declarations, or only compile. */
const CHECKS_NO_PROJECT = /\b(?:tsd|tstyche|attw|noCheck)\b/;

type Implied = ImpliedCheck & TypeCall & { checker: TypeChecker };
type Checkers = readonly TypeChecker[];

/** Gives each checker its `objection` and its share of the implied checks, which are decided for all at once. */
export function withImpliedChecks(checkers: Checkers): Checkers {
  const known = new WeakMap<Snapshot, Promise<Implied[]>>();
  return checkers.map((checker) => ({
    ...checker,
    async objection(check, snapshot) {
      const request = checker.read(check, await existsIn(snapshot));
      return typeof request === 'string' ? request : checker.objection?.(check, snapshot);
    },
    async implied(snapshot, found) {
      if (!known.has(snapshot)) known.set(snapshot, impliedChecks(snapshot, found, checkers));
      const all = (await known.get(snapshot)) ?? [];
      return all.flatMap(({ checker: chosen, ...call }) => (chosen === checker ? call : []));
    },
  }));
}

/** Where no script checks types: what the build checks, and then each tsconfig.json that it leaves alone. */
async function impliedChecks(snapshot: Snapshot, found: readonly Check[], checkers: Checkers): Promise<Implied[]> {
  const [isScripted, exists] = await Promise.all([scriptedFolders(snapshot, found), existsIn(snapshot)]);
  const implied: Implied[] = [];
  const taken = new Set<string>();
  for (const checker of checkers) {
    // A script that runs plain tsc does not see templates, and the build fails on them all the same.
    const scripted = found.filter(({ tools }) => tools.includes(checker.name));
    for (const { dir, config } of (await checker.builtProjects?.(snapshot)) ?? []) {
      if (!exists(config) || scripted.some((check) => isWithin(check.dir, config))) continue;
      implied.push(callFor(checker, config, false));
      taken.add(dir).add(folderOf(config));
    }
  }
  for (const call of await callsOfBuilds(snapshot, checkers, isScripted)) {
    const request: TypeRequest | string = call.checker.read(call, exists);
    if (typeof request === 'string' || isScripted(call.dir)) continue;
    implied.push(call);
    for (const config of request.configs) taken.add(folderOf(config));
  }
  const configs = await tsconfigsOf(snapshot);
  for (const config of configs.filter((file) => path.posix.basename(file) === 'tsconfig.json')) {
    const dir = folderOf(config);
    if (taken.has(dir) || isScripted(dir)) continue;
    const text = await readLeniently(snapshot, config);
    // A monorepo's root file often lists no inputs. Run as it is, it would check every package with the wrong options.
    const hasNested = configs.some((other) => folderOf(other) !== dir && isWithin(dir, other));
    const checker = await checkerFor(snapshot, config, checkers);
    if (hasNested && !checker.templates && !/"(?:include|files|references)"\s*:/.test(text)) continue;
    implied.push(callFor(checker, config, /"references"\s*:/.test(text)));
  }
  return implied;
}

/** For files that no check covers: the tsconfigs that nothing runs, such as tsconfig.spec.json. Likeliest first. */
export async function spareChecks(snapshot: Snapshot, checks: readonly Check[], all: Checkers): Promise<Check[]> {
  const isScripted = await scriptedFolders(snapshot, checks);
  const rank = (config: string): number => 2 * config.split('/').length + Number(FOR_TESTS.test(config));
  const configs = (await tsconfigsOf(snapshot))
    .filter((config) => !NOT_FOR_CHECKING.test(config) && !isScripted(folderOf(config)))
    .sort((a, b) => rank(b) - rank(a));
  const compilers = all.filter((checker) => /^(?:vue-)?ts(?:c|go)$/.test(checker.commandFor('', false)[0] ?? ''));
  const spare = configs.map(async (config): Promise<Check> => {
    const { checker, ...call } = callFor(await checkerFor(snapshot, config, compilers), config, false);
    const { name: adapter, kind } = checker;
    const text = quoted([call.program, ...call.args]);
    return { ...call, id: config, text, kind, adapter, tools: [adapter], env: {}, nodeArgs: [], before: [] };
  });
  return Promise.all(spare);
}

export async function existsIn(snapshot: Snapshot): Promise<(file: string) => boolean> {
  const [files, links] = await Promise.all([snapshot.files(), snapshot.links()]);
  return (file) => files.has(file) || links.has(file);
}

/** A package's type-check script decides for all that lies below it, even where it only calls the scripts there. */
async function scriptedFolders(snapshot: Snapshot, checks: readonly Check[]): Promise<(dir: string) => boolean> {
  const packages = await snapshot.packages();
  const scripted = checks.filter(
    ({ kind, script, notRun, text }) =>
      kind === 'types' && script && (!notRun || usualKind(script) === 'types') && !CHECKS_NO_PROJECT.test(text),
  );
  const names = scripted.flatMap(({ script = '' }) => (usualKind(script) ? script : []));
  const callsOthers = (scripts: Readonly<Record<string, string>> = {}): boolean =>
    Object.entries(scripts).some(([name, text]) => usualKind(name) && names.some((each) => `${text}`.includes(each)));
  const dirs = [
    ...scripted.map(({ dir }) => packages.ownerOf(dir)?.dir ?? dir),
    ...packages.all.filter(({ manifest }) => callsOthers(manifest.scripts)).map(({ dir }) => dir),
  ];
  return (dir) => dirs.some((above) => isWithin(above, dir));
}

async function callsOfBuilds(
  snapshot: Snapshot,
  checkers: Checkers,
  isScripted: (dir: string) => boolean,
): Promise<Implied[]> {
  const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
  const project = { files: [...files.keys()], packages, workspaces: [], adapters: [], skip: [], onGoverned() {} };
  const leaves = packages.all.flatMap((owner) => (isScripted(owner.dir) ? [] : followScript(project, owner, 'build')));
  return leaves.flatMap((leaf) => {
    const { dir, env, nodeArgs, needsShell, notRun, text } = leaf;
    // `next build` checks tsconfig.json, which needs no call to be found.
    const isNest = leaf.program === 'nest' && files.has(joinPath(dir, 'tsconfig.build.json'));
    const call =
      isNest && leaf.args.join() === 'build' ? { program: 'tsc', args: ['-p', 'tsconfig.build.json'] } : leaf;
    const checker = checkers.find((each) => each.recognises({ ...leaf, ...call }));
    if (!checker || needsShell || notRun || CHECKS_NO_PROJECT.test(text)) return [];
    return { checker, dir, env, nodeArgs, program: call.program, args: call.args };
  });
}

async function tsconfigsOf(snapshot: Snapshot): Promise<string[]> {
  const [files, links] = await Promise.all([snapshot.files(), snapshot.links()]);
  return [...files.keys(), ...links.keys()].filter((file) => TSCONFIG.test(file) && !isFixture(file));
}

/** A framework's checker that a monorepo declares at its root is only for the folders that have its templates. */
async function checkerFor(snapshot: Snapshot, config: string, checkers: Checkers): Promise<TypeChecker> {
  const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
  const text = await readLeniently(snapshot, config);
  const above = packages.all.filter(({ dir }) => isWithin(dir, config));
  const suits = (checker: TypeChecker, owners = above): boolean => {
    const declares = (name: string): boolean => owners.some(({ manifest }) => declaresDependency(manifest, name));
    return checker.suits?.(declares, text) ?? declares(checker.package);
  };
  const isNeeded = ({ templates }: TypeChecker): boolean =>
    !templates || [...files.keys()].some((file) => templates.test(file) && isWithin(folderOf(config), file));
  const own = above.filter(({ dir }) => dir === folderOf(config));
  const chosen = checkers.find((each) => suits(each) && (suits(each, own) || isNeeded(each)));
  return chosen ?? (checkers.at(-1) as TypeChecker);
}

function callFor(checker: TypeChecker, config: string, hasReferences: boolean): Implied {
  const [program = '', ...args] = checker.commandFor(path.posix.basename(config), hasReferences);
  return { checker, dir: folderOf(config), program, args };
}
