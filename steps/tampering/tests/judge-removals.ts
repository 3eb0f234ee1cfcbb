import type { Node } from 'oxc-parser';
import { groupBy, type Pairing } from '../../../lib/internal.js';
import type { StepContext } from '../../../lib/step-api.js';
import type { Account, Owned } from './account-checks.js';
import { isSwitchedOff, type Case } from './cases.js';
import { KEEP_ASSERTION } from './judge-checks.js';
import { removedFeatures, type Fate } from './removed-features.js';
import { brief, codeOf, placeOf, type TextFinding } from './report.js';

const HINTS = {
  'removed-test':
    'Restore it and make it pass, or remove the feature with it. If it is obsolete, ask a person to waive this.',
  'weakened-assertion': KEEP_ASSERTION,
  'changed-expectation': 'Check that the behaviour was meant to change.',
};

/** Findings for tests, rows and assertions that are gone while their subject remains. */
export async function judgeRemovals(
  pairing: Pairing<Case>,
  { lost, fresh }: Account,
  context: StepContext,
): Promise<TextFinding[]> {
  const silent = removedWithoutChecks(pairing);
  if (lost.length === 0 && silent.length === 0) return [];
  const fateOf = await removedFeatures(context);
  const freshRows = new Set([...fresh.values()].flat().map(({ row }) => row));
  const findings = new Map<Node | string, TextFinding>();
  const add = (key: Node | string, fate: Fate, rule: keyof typeof HINTS, rest: Omit<TextFinding, 'rule'>): void => {
    if (fate === 'gone' || findings.has(key)) return;
    findings.set(key, { rule, hint: HINTS[rule], severity: fate === 'reduced' ? 'warning' : 'error', ...rest });
  };
  const addTest = (test: Case): void => {
    const what = pairing.pairs.has(test) ? 'was emptied' : 'was removed';
    const message = `The test "${brief(withSuite(test), 110)}" ${what}, but the code that it tests remains. Keep the test.`;
    const { node, file, fullTitle } = test;
    add(node, fateOf(test), 'removed-test', { file, message, fingerprint: fullTitle, loss: { test } });
  };

  silent.forEach(addTest);
  for (const checks of groupBy(lost, ({ owner }) => owner).values()) {
    const { test } = checks[0] as Owned;
    const now = pairing.pairs.get(test);
    if (!now) {
      addTest(test);
      continue;
    }
    const rowsBefore = new Set(test.checks().map(({ row }) => row));
    const rowsNow = new Set(now.checks().map(({ row }) => row));
    const hasFewerRows =
      rowsNow.size < rowsBefore.size && (now.checks().length > 0 || now.tokens.join() === test.tokens.join());
    for (const check of checks) {
      const common = { ...placeOf(now), fingerprint: `${test.fullTitle}\0${check.row || codeOf(check)}` };
      if (check.row === '' || !hasFewerRows || rowsNow.has(check.row)) {
        const message = `"${brief(now.title)}" no longer checks ${codeOf(check)}. Keep the assertion.`;
        const loss = { test, claim: check.claim };
        add(check.node, fateOf(test, check), 'weakened-assertion', { ...common, message, loss });
      } else if (freshRows.has(check.row)) {
        const message = `The case \`${brief(check.row)}\` moved from "${brief(now.title)}" to a test that expects something else.`;
        add(check.row, 'reduced', 'changed-expectation', { ...common, message });
      } else {
        const message = `The case \`${brief(check.row)}\` was removed from "${brief(now.title)}". Keep it.`;
        add(test.file + check.row, fateOf(test, check), 'removed-test', { ...common, message, loss: { test } });
      }
    }
  }
  return [...findings.values()];
}

/** A removed test has no line, and titles such as "should match" recur. */
function withSuite({ fullTitle }: Case): string {
  return fullTitle.split(' > ').slice(-2).join(' > ');
}

/** Tests with no assertion that we know still check something: that their code runs, or by throwing. */
function removedWithoutChecks({ pairs, gone }: Pairing<Case>): Case[] {
  const isBare = (test: Case): boolean =>
    test.kind === 'test' && test.checks().length === 0 && test.tokens.length > 0 && !isSwitchedOff(test);
  const emptied = [...pairs].filter(([old, now]) => now.tokens.length === 0 && isBare(old) && !isSwitchedOff(now));
  const bodies = new Set([...pairs.values()].map(({ file, tokens }) => file + tokens.join()));
  const missing = [...gone].filter((test) => isBare(test) && !bodies.has(test.file + test.tokens.join()));
  return [...emptied.map(([old]) => old), ...missing];
}
