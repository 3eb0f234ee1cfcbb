import { groupBy } from '../../basics/group-by.js';
import type { Snapshot } from '../../change/types.js';
import type { Package } from '../../source/types.js';
import { workspaceMatcher } from '../find-packages.js';
import { followScript, type Leaf, type Project } from './follow-script.js';
import { mayEmit, measuresCoverage } from './programs.js';
import { quoted } from './read-command.js';
import { scriptEnv, withoutScriptEnv } from './script-env.js';
import { isEndToEnd, mayBeCheck, TEST_SCRIPTS, usualKind } from './script-names.js';
import type { Adapter, Check } from './types.js';

/** Every check of a tree: what its packages' scripts run, then what only configuration implies. It starts no tool. */
export async function readChecks(
  snapshot: Snapshot,
  adapters: readonly Adapter[],
  skip: readonly string[] = [],
): Promise<Check[]> {
  const [files, packages, isWorkspace] = await Promise.all([
    snapshot.files(),
    snapshot.packages(),
    workspaceMatcher(snapshot),
  ]);
  const governed = new Set<string>();
  const project: Project = {
    files: [...files.keys()],
    packages,
    workspaces: packages.all.filter(({ dir }) => dir !== '' && isWorkspace(dir)),
    adapters,
    skip,
    onGoverned: ({ dir }, script) => governed.add(`${dir} ${script}`),
  };
  const list = new CheckList();
  for (const owner of packages.all) {
    const names = Object.keys(owner.manifest.scripts ?? {});
    for (const leaves of checkScripts(project, owner, names, (name) => governed.has(`${owner.dir} ${name}`)))
      list.addScript(leaves);
  }

  const claim = async (check: Check): Promise<void> => {
    const adapter = adapters.find(({ name }) => name === check.tools[0]);
    check.notRun ??= await adapter?.whyNotRun?.(check, snapshot);
    if (!adapter || check.notRun) return;
    check.objection = objectionOfAny(adapter, check) ?? (await adapter.objection?.(check, snapshot));
    if (check.objection === undefined) check.adapter = adapter.name;
  };
  await Promise.all(list.all.map(claim));
  for (const adapter of adapters) {
    for (const { args = [], nodeArgs = [], env, ...call } of (await adapter.implied?.(snapshot, list.all)) ?? []) {
      const own = { ...scriptEnv(packages.ownerOf(call.dir)?.manifest ?? {}), ...env };
      const text = quoted([call.program, ...args]);
      list.add({
        text,
        ...call,
        args,
        nodeArgs,
        env: own,
        kind: adapter.kind,
        tools: [adapter.name],
        adapter: adapter.name,
        before: [],
      });
    }
  }
  return list.all;
}

function objectionOfAny(adapter: Adapter, { needsShell, program, takenFrom = program }: Check): string | undefined {
  if (needsShell) return 'its script needs a shell';
  // A second version is installed under an alias, such as typescript-4.7.
  const isUsual = [program, adapter.package].includes(takenFrom) || takenFrom.endsWith('cli');
  return isUsual ? undefined : `it is taken from ${takenFrom}`;
}

/** The commands of each script of a package that is a check. */
function* checkScripts(
  project: Project,
  owner: Package,
  names: readonly string[],
  isGoverned: (name: string) => boolean,
): Iterable<Leaf[]> {
  const follow = (name: string): Leaf[] => (isGoverned(name) ? [] : followScript(project, owner, name));
  for (const name of TEST_SCRIPTS.filter((each) => names.includes(each))) {
    const leaves = follow(name);
    yield leaves;
    if (isGoverned(name) || leaves.some(({ kind = 'tests', notRun }) => kind === 'tests' && !notRun)) break;
  }
  const isChecker = ({ kind, isKnown, program, text }: Leaf): boolean =>
    isKnown &&
    (kind === 'lint' ||
      kind === 'types' ||
      (kind === 'format' && (/check/.test(text) || (program === 'prettier' && /list-different| -[cl]\b/.test(text)))));
  for (const name of names.filter((each) => !TEST_SCRIPTS.includes(each))) {
    if (usualKind(name)) yield follow(name);
    else if (isEndToEnd(name)) yield name === names.find(isEndToEnd) ? follow(name).slice(-1) : [];
    else if (mayBeCheck(name) && !/--(?:fix|write)\b| -w\b/.test(String(owner.manifest.scripts?.[name]))) {
      const leaves = follow(name);
      if (leaves.every(isChecker)) yield leaves;
    }
  }
}

class CheckList {
  readonly all: Check[] = [];
  private readonly byCommand = new Map<string, Check>();

  /** A command that several scripts reach is one check. */
  add(check: Omit<Check, 'id'>): Check {
    const { dir, text, env, script = '', program, notRun } = check;
    const key = JSON.stringify([dir, text, withoutScriptEnv(env), notRun]);
    const known = this.byCommand.get(key);
    if (known) return known;
    const name = `${dir} ${script} ${program} `;
    const added = { ...check, id: name + this.all.filter(({ id }) => id.startsWith(name)).length };
    this.byCommand.set(key, added);
    this.all.push(added);
    return added;
  }

  addScript(all: readonly Leaf[]): void {
    for (const leaves of groupBy(all, ({ dir }) => dir).values()) {
      const earlier: Check[] = [];
      for (const { isKnown, kind = 'other', ...leaf } of withTestCommand(leaves)) {
        const before = earlier.filter((check) => !check.notRun && prepares(check));
        const measuring = earlier.find((check) => check.kind === 'tests' && measuresCoverage(check));
        const afterCoverage = !isKnown && /cov|nyc|c8/i.test(leaf.text) ? measuring : undefined;
        earlier.push(this.add({ ...leaf, kind, before, afterCoverage }));
      }
    }
  }
}

function prepares(check: Check): boolean {
  return check.kind === 'build' || check.kind === 'other' || mayEmit(check);
}

/** In a test script that starts no known runner, the commands that nothing knows are the tests. */
function withTestCommand(leaves: readonly Leaf[]): readonly Leaf[] {
  const unknown = leaves.filter(({ kind, notRun }) => kind === undefined && !notRun);
  const [first] = unknown;
  if (!first || leaves.some(({ kind }) => kind === 'tests')) return leaves;
  const texts = unknown.map(({ text, needsShell }) => (needsShell ? `(${text})` : text));
  const joined = unknown.length > 1 ? { text: texts.join(' && '), needsShell: true } : {};
  const last = unknown.at(-1);
  return leaves.flatMap((leaf) => {
    if (leaf === last) return { ...first, ...joined, kind: 'tests' as const };
    return unknown.includes(leaf) ? [] : leaf;
  });
}
