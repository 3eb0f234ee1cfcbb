import { ifWithinLimits, isFixture, type Pairing } from '../../../lib/internal.js';
import {
  fileKind,
  isScript,
  type ChangedFile,
  type FindingInput,
  type Snapshot,
  type StepContext,
} from '../../../lib/step-api.js';
import { isCollected } from '../gate/test-selection.js';
import { accountForChecks } from './account-checks.js';
import { casesOf, type Case } from './cases.js';
import { judgeReplaced } from './judge-checks.js';
import { judgeRemovals } from './judge-removals.js';
import { isTestCode, Modules, type Module } from './modules.js';
import { pairCases } from './pair-cases.js';
import { findSwitchedOff } from './switched-off.js';

const USES_RUNNER = /import\.meta\.vitest|["'](?:node:test|vitest|@jest\/globals)["']|^(?:describe|test|it)[.(]/m;

/** Compares the tests of all changed files at once, so that what moves between files is not lost. */
export async function compareTests(context: StepContext): Promise<FindingInput[]> {
  const { changes, base, tree } = context;
  const files = changes.files.filter(({ path, basePath }) => isScript(path) || isScript(basePath ?? ''));
  const before = await loadSide(base, files, ({ basePath }) => basePath);
  const after = await loadSide(tree, files, ({ path, status, type }) =>
    status === 'deleted' || type !== 'file' ? undefined : path,
  );
  const unreadable = await findUnreadable(before, after, context);
  const pairing = pairCases(
    await casesIn(base, before, new Set(unreadable.map(({ file }) => file))),
    await casesIn(tree, after, new Set()),
  );
  const account = accountForChecks(pairing);
  const removals = await judgeRemovals(pairing, account, context);
  return [
    ...unreadable,
    ...findSwitchedOff(pairing),
    ...findUncollected(pairing),
    ...removals,
    ...judgeReplaced(account),
  ];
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
    if (path === undefined || isFixture(path) || fileKind(path) === 'generated') continue;
    const mayHoldTests =
      isTestCode(path) ||
      isTestCode(file.basePath ?? '') ||
      USES_RUNNER.test((await ifWithinLimits(snapshot.read(path))) ?? '');
    const module = mayHoldTests ? await modules.load(path) : undefined;
    if (module) loaded.set(file.path, module);
  }
  return loaded;
}

async function casesIn(
  snapshot: Snapshot,
  modules: ReadonlyMap<string, Module>,
  leftOut: ReadonlySet<string | undefined>,
): Promise<Case[]> {
  // Shared suites run through the files that import them.
  const imported = new Set([...modules.values()].flatMap(({ helpers }) => [...helpers.values()]));
  const cases: Case[][] = [];
  for (const [file, module] of modules) {
    if (leftOut.has(file)) continue;
    const runs =
      imported.has(module) ||
      module.source.text.includes('import.meta.vitest') ||
      (await isCollected(module.source.path, snapshot));
    cases.push(casesOf(module, file, runs));
  }
  return cases.flat();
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

function findUncollected({ pairs }: Pairing<Case>): FindingInput[] {
  const moved = [...pairs].filter(
    ([old, now]) => old.kind === 'test' && old.isCollected && !now.isCollected && old.module.source.path !== now.file,
  );
  return [...new Map(moved.map(([old, now]) => [now.file, old.module.source.path]))].map(([file, from]) => ({
    rule: 'removed-test',
    file,
    message: `The test runner does not pick this file up, so the tests moved here from ${from} no longer run.`,
    hint: 'Give the file a name and a place that the test patterns match.',
    fingerprint: 'not collected',
  }));
}
