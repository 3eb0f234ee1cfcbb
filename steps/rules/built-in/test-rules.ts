import { isFixture, testModel } from '../../../lib/internal.js';
import { fileKind, type Snapshot } from '../../../lib/step-api.js';
import type { Match } from '../match.js';
import { BUILT_IN, type BuiltInRule } from './catalogue.js';
import { findOwnMocks } from './mock-own-module.js';
import { findTestsWithoutAssertion } from './no-assertion.js';
import { findPrivateAccess } from './private-access.js';
import { findSleeps } from './sleep-in-test.js';
import { findSwallowedAssertions } from './swallowed-assertion.js';
import { textOf, type Smell, type TestFile } from './test-file.js';

const FINDERS: [BuiltInRule, (file: TestFile) => Smell[] | Promise<Smell[]>][] = [
  ['no-assertion', findTestsWithoutAssertion],
  ['swallowed-assertion', findSwallowedAssertions],
  ['private-access', findPrivateAccess],
  ['sleep-in-test', findSleeps],
  ['mock-own-module', findOwnMocks],
];
const SAMPLE_CODE = /(?:fixtures?_*|testdata)\//;

export async function matchTestRules(snapshot: Snapshot, path: string): Promise<Match[]> {
  // Among sources, a folder of that name is the product's own, and its tests are real.
  const isSample = SAMPLE_CODE.test(path) && !(fileKind(path) === 'test' && isFixture(path));
  const isTestCode = fileKind(path).startsWith('test') && !isSample;
  const source = isTestCode ? await snapshot.parse(path) : undefined;
  if (!source) return [];
  const file = { snapshot, source, model: testModel(source) };
  const matches: Match[] = [];
  for (const [rule, find] of FINDERS) {
    const { severity, hint } = BUILT_IN[rule];
    for (const { node, code = textOf(source, node), ...smell } of await find(file)) {
      matches.push({ rule, severity, hint, code, ...smell, ...source.position(node.start) });
    }
  }
  return matches.sort((a, b) => a.line - b.line);
}
