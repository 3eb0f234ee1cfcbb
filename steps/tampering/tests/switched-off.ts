import type { Node } from 'oxc-parser';
import type { Modifier, Pairing } from '../../../lib/internal.js';
import type { FindingInput } from '../../../lib/step-api.js';
import { isSwitchedOff, type Case } from './cases.js';
import { brief, placeOf } from './report.js';

const EFFECTS: Record<Modifier, string> = {
  skip: 'is skipped. Let it run, and make it pass.',
  todo: 'no longer runs: it is marked as still to do. Restore it, and make it pass.',
  conditional: 'runs only under a condition. Let it always run.',
  failing: 'is marked as expected to fail. Make it pass instead.',
  only: 'is focused, which keeps other tests from running. Remove the focus.',
};

/** Tests that the change skips, focuses or marks as failing: one finding for each place that does so. */
export function findSwitchedOff({ pairs, added }: Pairing<Case>): FindingInput[] {
  const findings = new Map<Node, FindingInput>();
  const inherited = new Set<Node>();
  const report = (test: Case, modifier: Modifier, node: Node, severity: FindingInput['severity']): void => {
    if (findings.has(node)) return;
    const isFocus = modifier === 'only';
    findings.set(node, {
      rule: isFocus ? 'focused-test' : 'skipped-test',
      severity,
      ...placeOf({ module: test.module, node }),
      message: `The test "${brief(test.title)}" ${EFFECTS[modifier]}`,
      hint: isFocus
        ? 'To run one test, name it on the command line.'
        : 'Fix the code or the test. If it cannot run, stop and ask a person to waive this.',
      fingerprint: `${modifier} ${test.fullTitle}`,
    });
  };
  for (const [old, now] of pairs) {
    for (const [modifier, node] of now.modifiers) {
      if (old.modifiers.has(modifier) || (modifier !== 'only' && isSwitchedOff(old))) inherited.add(node);
      else report(now, modifier, node, modifier === 'conditional' && !isSameTest(old, now) ? 'warning' : 'error');
    }
  }
  for (const test of added) {
    const checks = test.kind === 'test' ? test.checks() : [];
    const exit = checks.every(({ obstacle }) => obstacle?.kind === 'return') ? checks[0]?.obstacle : undefined;
    if (exit?.module === test.module && !isSwitchedOff(test)) report(test, 'skip', exit.node, 'error');
    for (const [modifier, node] of test.modifiers) {
      // A new to-do is a plan, and a new test may need a platform or a service.
      if (inherited.has(node) || (modifier === 'todo' && test.checks().length === 0)) continue;
      report(test, modifier, node, modifier === 'conditional' ? 'warning' : 'error');
    }
  }
  return [...findings.values()];
}

/** Tests are also paired by mere resemblance, which a new test may have to one that went elsewhere. */
function isSameTest(old: Case, now: Case): boolean {
  return old.title === now.title || old.tokens.join() === now.tokens.join();
}
