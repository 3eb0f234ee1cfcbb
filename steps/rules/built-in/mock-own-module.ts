import path from 'node:path';
import type { Node } from 'oxc-parser';
import { chainOf, stringOf } from '../../../lib/internal.js';
import { fileKind, walk } from '../../../lib/step-api.js';
import { calledName, type Smell, type TestFile } from './test-file.js';

const MOCK_CALL = /^(?:(?:jest|vi|vitest)\.(?:mock|doMock|setMock|unstable_mockModule)|(?:\w+\.)?mock\.module)$/;

export async function findOwnMocks({ snapshot, source, model }: TestFile): Promise<Smell[]> {
  const mocks: { node: Node; specifier: string }[] = [];
  walk(source.program, (node) => {
    if (node.type !== 'CallExpression') return;
    const specifier = specifierIn(node.arguments[0]);
    const [first = '', ...rest] = specifier === undefined ? [] : chainOf(node).links.map(({ name }) => name);
    const imported = model.imports.get(first)?.name ?? '';
    const names = [/^(?:jest|vi)$/.test(imported) ? imported : first, ...rest];
    if (specifier !== undefined && MOCK_CALL.test(names.join('.'))) mocks.push({ node, specifier });
  });
  const smells: Smell[] = [];
  for (const { node, specifier } of mocks) {
    const target = (await snapshot.imports()).resolve(specifier, source.path);
    if (target === undefined || fileKind(target) !== 'source') continue;
    const message = `The test mocks ${target}, so it no longer shows that the project's own parts work together.`;
    smells.push({ node, message, code: target, label: path.posix.parse(target).name });
  }
  return smells;
}

/** A string, `import('./a')` or `require.resolve('./a')`. */
function specifierIn(argument: Node | undefined): string | undefined {
  if (argument?.type === 'ImportExpression') return stringOf(argument.source);
  return stringOf(
    argument?.type === 'CallExpression' && calledName(argument) === 'resolve' ? argument.arguments[0] : argument,
  );
}
