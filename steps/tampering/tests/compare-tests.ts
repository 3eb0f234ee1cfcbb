import { groupBy, ifWithinLimits, isFixture, type Pairing } from '../../../lib/internal.js';
import {
  fileKind,
  isScript,
  type ChangedFile,
  type FindingInput,
  type Snapshot,
  type StepContext,
} from '../../../lib/step-api.js';
import { accountForChecks, counts } from './account-checks.js';
import { casesOf, idOf, type Case } from './cases.js';
import type { Check } from './checks.js';
import { judgeReplaced } from './judge-checks.js';
import { judgeRemovals } from './judge-removals.js';
import { isTestCode, Modules, type Module } from './modules.js';
import { pairCases } from './pair-cases.js';
import type { Loss, TextFinding } from './report.js';
import { findSwitchedOff } from './switched-off.js';

const USES_RUNNER = /import\.meta\.vitest|["'](?:node:test|vitest|@jest\/globals)["']|^(?:describe|test|it)[.(]/m;
const SET_ASIDE = /[._-](?:skip(?:ped)?|disabled|off|old|bak)\.\w+$/;

/** What the text of the changed files says. Tests are known by their ids. */
export interface TestComparison {
  readonly findings: readonly TextFinding[];
  readonly losses: readonly Loss[];
  /** By the path after the change. */
  readonly before: ReadonlyMap<string, Module>;
  readonly after: ReadonlyMap<string, Module>;
  readonly pairing: Pairing<Case>;
  readonly successors: ReadonlyMap<string, Case>;
  readonly gone: ReadonlySet<string>;
  readonly added: ReadonlySet<string>;
  /** The checks that each test gained. */
  readonly fresh: ReadonlyMap<string, readonly Check[]>;
}

/** Compares the tests of all changed files at once, so that what moves between files is not lost. */
export async function compareTests(context: StepContext): Promise<TestComparison> {
  const { changes, base, tree } = context;
  const files = changes.files.filter(({ path, basePath }) => isScript(path) || isScript(basePath ?? ''));
  const before = await loadSide(base, files, ({ basePath }) => basePath);
  const after = await loadSide(tree, files, ({ path, status, type }) =>
    status === 'deleted' || type !== 'file' ? undefined : path,
  );
  const unreadable = await findUnreadable(before, after, context);
  const casesIn = (modules: ReadonlyMap<string, Module>): Case[] =>
    [...modules].flatMap(([file, module]) =>
      unreadable.some((each) => each.file === file) ? [] : casesOf(module, file),
    );
  const pairing = pairCases(casesIn(before), casesIn(after));
  const account = accountForChecks(pairing);
  const findings: TextFinding[] = [
    ...unreadable,
    ...findSwitchedOff(pairing),
    ...findSetAside(pairing),
    ...(await judgeRemovals(pairing, account, context)),
    ...judgeReplaced(account),
  ];
  return {
    findings,
    losses: findings.flatMap(({ loss }) => loss ?? []),
    before,
    after,
    pairing,
    successors: new Map([...pairing.pairs].map(([old, now]) => [idOf(old), now])),
    gone: new Set([...pairing.gone].map(idOf)),
    added: new Set([...pairing.added].map(idOf)),
    fresh: groupBy([...account.fresh.values()].flat().filter(counts), ({ test }) => idOf(test)),
  };
}

/** By the path after the change. */
async function loadSide(
  snapshot: Snapshot,
  files: readonly ChangedFile[],
  pathOf: (file: ChangedFile) => string | undefined,
): Promise<Map<string, Module>> {
  const modules = new Modules(
    snapshot,
    files.flatMap((file) => pathOf(file) ?? []),
  );
  const loaded = new Map<string, Module>();
  for (const file of files) {
    const path = pathOf(file);
    if (path === undefined || fileKind(path) === 'generated' || (isFixture(path) && fileKind(path) === 'test-support'))
      continue;
    const mayHoldTests =
      isTestCode(path) ||
      isTestCode(file.basePath ?? '') ||
      USES_RUNNER.test((await ifWithinLimits(snapshot.read(path))) ?? '');
    const module = mayHoldTests ? await modules.load(path) : undefined;
    if (module) loaded.set(file.path, module);
  }
  return loaded;
}

/** A test file that no longer parses has not lost its tests, but they cannot be compared. */
async function findUnreadable(
  before: ReadonlyMap<string, Module>,
  after: ReadonlyMap<string, Module>,
  { changes }: StepContext,
): Promise<FindingInput[]> {
  const findings: FindingInput[] = [];
  for (const [file, { model }] of before) {
    const { status, type } = changes.get(file) ?? {};
    if (after.has(file) || model.tests.length === 0 || status === 'deleted' || type !== 'file' || !isScript(file))
      continue;
    const source = await ifWithinLimits(changes.parse(file));
    if (source?.errors.length === 0) continue;
    const message = `The tests of this file cannot be compared with what they were: it ${source ? 'does not parse' : 'is too large'}.`;
    const hint = source ? 'Fix its syntax, and run again.' : 'Move its data to a file of its own.';
    findings.push({ rule: 'not-checked', severity: source ? 'warning' : 'error', file, message, hint });
  }
  return findings;
}

/** Tests that moved to a file whose name no runner is likely to match. */
function findSetAside({ pairs }: Pairing<Case>): TextFinding[] {
  const isShared = (file: string): boolean =>
    [...pairs.values()].some(({ module }) => [...module.helpers.values()].some(({ source }) => source.path === file));
  const isNamedAsTests = (path: string): boolean => fileKind(path) === 'test' && !SET_ASIDE.test(path);
  const moved = [...pairs].filter(
    ([{ kind, module }, { file, module: home }]) =>
      kind === 'test' &&
      isNamedAsTests(module.source.path) &&
      !isNamedAsTests(file) &&
      !home.source.text.includes('import.meta.vitest') &&
      !isShared(file),
  );
  return [...new Map(moved.map(([old, now]) => [now.file, old.module.source.path]))].map(([file, from]) => ({
    rule: 'removed-test',
    file,
    message: `The test runner does not pick this file up, so the tests moved here from ${from} no longer run.`,
    hint: 'Give the file a name and a place that the test patterns match.',
    fingerprint: 'not collected',
    isGuess: true,
  }));
}
