import type { Node } from 'oxc-parser';
import type { Account, Owned } from './account-checks.js';
import { compareClaims } from './compare-claims.js';
import { STRENGTH } from './matchers.js';
import { textOf } from './modules.js';
import { gravity, type Obstacle } from './obstacles.js';
import { brief, codeOf, contrast, placeOf, type TextFinding } from './report.js';
import { contains } from './values.js';

export const KEEP_ASSERTION =
  'Restore the assertion and fix the code. If it is wrong, assert the right value as exactly, or ask a person to waive this.';

const OBSTACLES: Record<Exclude<Obstacle['kind'], 'return' | 'early-exit'>, string> = {
  dead: 'can no longer be reached',
  swallowed: 'can no longer fail the test: its error is caught',
  unawaited: 'is no longer awaited, so the test ends without it',
  deferred: 'is now in a callback that the test does not wait for',
  condition: 'now runs only under a condition',
};

/** Findings for checks that were replaced: one for each assertion in the source, however many tests use it. */
export function judgeReplaced({ replaced }: Account): TextFinding[] {
  const findings = new Map<Node, TextFinding>();
  for (const [old, now] of replaced) {
    const finding = blocked(old, now) ?? altered(old, now);
    const node = finding?.rule === 'skipped-test' ? (now.obstacle?.node ?? now.node) : now.node;
    if (finding && findings.get(node)?.severity !== 'error') findings.set(node, finding);
  }
  return [...findings.values()];
}

function blocked(old: Owned, now: Owned): TextFinding | undefined {
  const { obstacle, test } = now;
  if (!obstacle || gravity(obstacle) <= gravity(old.obstacle)) return undefined;
  // Merging tests into a table or a helper brings branches on its data.
  const isMerged = old.row !== now.row || (isInHelper(now) && !isInHelper(old));
  if (gravity(obstacle) === 1 && isMerged) return undefined;
  const common = { severity: 'error', hint: KEEP_ASSERTION } as const;
  const fingerprint = `${obstacle.kind} ${test.fullTitle}`;
  if (obstacle.kind === 'return' || obstacle.kind === 'early-exit') {
    const message = `"${brief(test.title)}" ${obstacle.kind === 'return' ? 'ends' : 'can end'} here, before ${codeOf(now)}. Remove the early exit.`;
    return { ...common, ...placeOf(obstacle), rule: 'skipped-test', message, fingerprint };
  }
  const message = `${codeOf(now)} ${OBSTACLES[obstacle.kind]}. Let it run and fail.`;
  return { ...common, ...placeOf(now), rule: 'weakened-assertion', message };
}

function isInHelper({ module, node, test }: Owned): boolean {
  return module !== test.module || !contains(test.node, node);
}

function altered(old: Owned, now: Owned): TextFinding | undefined {
  const verdict = compareClaims(old.claim, now.claim);
  if (verdict === 'same') return undefined;
  const [was, is] = contrast(textOf(old.node, old.module), textOf(now.node, now.module));
  const common = {
    ...placeOf(now),
    fingerprint: [now.test.fullTitle, old.claim.expected.text, codeOf(now)].join('\0'),
  };
  if (verdict === 'weaker') {
    const fault = now.claim.strength === STRENGTH.nothing ? 'cannot fail' : 'checks less';
    const message = `${is} ${fault}${was === is ? ' now' : `; it was ${was}`}. Keep the stronger assertion.`;
    // An assertion about something else is no weaker form of the old one, and another may have taken that over.
    const isRelated = now.claim.subject.text.includes(old.claim.subject.text);
    const loss = isRelated ? undefined : { test: old.test, claim: old.claim };
    return { ...common, rule: 'weakened-assertion', severity: 'error', message, hint: KEEP_ASSERTION, loss };
  }
  // With the same code on both sides, the value comes from a table, a constant or a helper's caller.
  const valuesOf = ({ claim: { expected } }: Owned): string => expected.data.join(', ') || expected.text;
  const [from, to] = was === is ? contrast(valuesOf(old), valuesOf(now)) : [was, is];
  const message = `What "${brief(now.test.title, 50)}" expects changed${from === to ? '' : `: ${from} became ${to}`}.`;
  const hint = 'Check that the behaviour was meant to change.';
  return { ...common, rule: 'changed-expectation', severity: 'warning', message, hint };
}
