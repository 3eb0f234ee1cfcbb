import type { Node } from 'oxc-parser';
import { chainOf, keyOf, testModel, type Assertion, type Origin } from '../../../lib/internal.js';
import { fileKind, walk, type ParsedSource } from '../../../lib/step-api.js';
import { declarationsOf } from './class-index.js';
import { neverRuns } from './never-runs.js';
import { parseImport } from './follow-import.js';
import { calledName, contains, textOf, type TestFile } from './test-file.js';

/** Library calls that throw when the test's claim is false: Testing Library, Playwright, nock, Angular, ESLint. */
const THROWING_CALL =
  /^(?:(?:get|find)(?:All)?By[A-Z]\w+|waitFor(?:ElementToBeRemoved|Selector|URL|Function|Response)|waitUntil|(?:expect|assert)[A-Z_]\w*)$/;
const THROWING_METHOD = /^(?:verify|done|isDone|fail)$/;
const HELPER_NAME = /^(?:should|must|verify|check|ensure|validate|test|compare|run)(?:[A-Z_]|$)/;
/** Types that do not compile unless their claim holds, as in `type t = Expect<Equal<A, B>>`. */
const TYPE_ASSERTION =
  /(?:^|\.)(?:(?:[Ee]xpect|[Aa]ssert|Must|Should)(?:[A-Z]\w*)?|Check|Verify|(?:Is)?(?:Equals?|Exact|Same|True|False))$/;
const MAX_FILES_DEEP = 4;

/** Whether test code asserts, in any style: itself, or through helpers in this file or in others. */
export async function canFail(root: Node, file: TestFile, depth = 0): Promise<boolean> {
  const { model, source } = file;
  const parts = partsUsedBy(root, file);
  const assertions = parts.flatMap((part) => model.assertionsIn(part)).filter(isRealAssertion);
  // The code under test may throw and assert too. Outside test folders, only a matcher marks a helper.
  const isTestCode = holdsTestCode(source.path);
  if (assertions.some(({ style }) => isTestCode || style === 'expect')) return true;
  if (!isTestCode) return false;

  const origins = new Map<string, Origin>();
  const failsHere = contains(parts, (node, ancestors) => {
    if (node.type === 'ThrowStatement' || node.type === 'TSSatisfiesExpression') return true;
    if (node.type === 'TSTypeReference' && node.typeArguments && TYPE_ASSERTION.test(textOf(source, node.typeName)))
      return true;
    const origin = importNamedBy(node, ancestors.at(-1), file);
    if (origin) origins.set(`${origin.name} ${origin.specifier}`, origin);
    return node.type === 'CallExpression' && isCheckingCall(node, file);
  });
  if (failsHere) return true;
  for (const origin of depth < MAX_FILES_DEEP ? origins.values() : []) {
    if (await importCanFail(origin, file, depth + 1)) return true;
  }
  return false;
}

/** Besides the functions that it uses, whatever is given to a name that it calls: `page = new Page()` in a hook. */
function partsUsedBy(root: Node, { model, source }: TestFile): Node[] {
  const { clues, classes } = declarationsOf(source);
  const parts = new Set(model.reach(root));
  for (const part of parts) {
    walk(part, (node) => {
      if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return;
      const name = chainOf(node.callee).links[0]?.name ?? '';
      const value = model.valueOf(name, node) ?? classes.get(name)?.node;
      for (const given of value ? [value] : (clues.get(name) ?? [])) {
        if (given.start >= root.start && given.end <= root.end) continue;
        for (const used of model.reach(given)) parts.add(used);
      }
    });
  }
  return [...parts];
}

function isRealAssertion(assertion: Assertion): boolean {
  const { complete, style, expected, node, ancestors } = assertion;
  const expectsNone = style === 'count' && expected[0]?.type === 'Literal' && expected[0].value === 0;
  return complete && !expectsNone && !neverRuns(node, ancestors);
}

function isCheckingCall(call: Node, { model }: TestFile): boolean {
  const name = calledName(call);
  const [first, second] = chainOf(call).links;
  if (!first || first.name === 'expect') return false;
  if (THROWING_CALL.test(name)) return !model.valueOf(name, call);
  if (first.name === 'cy') return /^(?:get|contains|find)/.test(name);
  if (name === 'run' && /tester$/i.test(first.name)) return true;
  if (second) return THROWING_METHOD.test(name) && call.type === 'CallExpression' && call.arguments.length === 0;
  // A global or a parameter, whose code we cannot see.
  return HELPER_NAME.test(name) && !model.imports.has(name) && !model.valueOf(name, call);
}

/** Of `import * as helpers`, only the member that is used. */
function importNamedBy(node: Node, parent: Node | undefined, { model }: TestFile): Origin | undefined {
  const origin = node.type === 'Identifier' ? model.imports.get(node.name) : undefined;
  const member = origin?.name === '*' && parent?.type === 'MemberExpression' ? keyOf(parent) : undefined;
  return origin && { specifier: origin.specifier, name: member ?? origin.name };
}

async function importCanFail(
  { specifier, name }: Origin,
  { snapshot, source }: TestFile,
  depth: number,
): Promise<boolean> {
  const helper = await parseImport(snapshot, source.path, specifier);
  if (!helper)
    return !specifier.startsWith('.') && HELPER_NAME.test(name) && name !== 'test' && /test|assert/.test(specifier);
  if (!holdsTestCode(helper.path) && !/\bexpect\(/.test(helper.text)) return false;
  const file = { snapshot, source: helper, model: testModel(helper) };
  const declared = file.model.valueOf(name, helper.program);
  if (await canFail(declared ?? helper.program, file, depth)) return true;
  for (const from of declared || depth >= MAX_FILES_DEEP ? [] : reExported(helper)) {
    if (await importCanFail({ specifier: from, name }, file, depth + 1)) return true;
  }
  return false;
}

function holdsTestCode(path: string): boolean {
  return fileKind(path).startsWith('test') || /(?:^|\/)testing[/.]/.test(path);
}

function reExported({ program }: ParsedSource): string[] {
  return program.body.flatMap(
    (node) => (node.type.startsWith('Export') && 'source' in node && node.source?.value) || [],
  );
}
