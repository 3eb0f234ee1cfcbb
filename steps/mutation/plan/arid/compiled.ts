import type { Node } from 'oxc-parser';
import { bindingOf, isCall, lastName, namesInChain } from '../syntax.js';

const MACRO = /^(?:define(?:Props|Emits|Options|Model|Slots|Expose|PageMeta|RouteRules)|withDefaults)$/;
const FOR_BUNDLER = /^(?:import\.meta\.(?:glob\w*|resolve|webpackContext|hot\.\w+)|require(?:\.context|\.resolve)?)$/;
const COMPILED_MODULE = /^(?:@?next\/(?:font|dynamic)|astro:content)|[./]macro$/;
const COMPILED_TAG = /^(?:\$localize|graphql|gql)$/;
/** Where the options start, for those of Angular's functions that take a first value. */
const ANGULAR_OPTIONS = new Map([
  ...['input', 'model', 'outputFromObservable'].map((name) => [name, 1] as const),
  ...['output', 'viewChild', 'viewChildren', 'contentChild', 'contentChildren'].map((name) => [name, 0] as const),
]);

/** Where a name comes from, and what it is called there. */
export type Imports = ReadonlyMap<string, { from: string; name: string }>;

/** The parts of a node that a compiler or bundler reads as they are written. A switch there would break the build. */
export function compiledIn(node: Node, imports: Imports): Node[] {
  if (node.type === 'Decorator' || node.type === 'ImportExpression' || node.type === 'TSEnumDeclaration') return [node];
  if (node.type === 'VariableDeclarator') {
    // Vue moves the defaults of destructured props out of the component's scope.
    const { value } = bindingOf(node) ?? {};
    return isCall(value) && MACRO.test(lastName(value.callee)) ? [node] : [];
  }
  const callee = node.type === 'TaggedTemplateExpression' ? node.tag : isCall(node) ? node.callee : undefined;
  if (!callee) return [];
  const names = namesInChain(callee);
  const [root = ''] = names;
  const { from = '', name = '' } = imports.get(root) ?? {};
  if (!isCall(node)) return COMPILED_TAG.test(root) || COMPILED_MODULE.test(from) ? [node] : [];
  if (MACRO.test(names.join()) || COMPILED_MODULE.test(from)) return [node];
  if (FOR_BUNDLER.test(names.join('.')) && !isCall(callee)) return [node];
  const isBesideModule = ({ 0: url, 1: base }: readonly Node[]): boolean =>
    !!url && !!base && namesInChain(base).join('.') === 'import.meta.url';
  if (root === 'URL' && isBesideModule(node.arguments)) return [node];
  if (/^(?:Shared)?Worker$/.test(root) && isCall(node.arguments[0])) return node.arguments.slice(1);
  const optionsAt = from.startsWith('@angular/core') ? ANGULAR_OPTIONS.get(name) : undefined;
  return optionsAt === undefined ? [] : node.arguments.slice(names[1] === 'required' ? 0 : optionsAt);
}

export function importsOf(statements: readonly Node[]): Imports {
  return new Map(
    statements.flatMap((node) =>
      (node.type === 'ImportDeclaration' ? node.specifiers : []).map((specifier) => [
        specifier.local.name,
        {
          from: node.type === 'ImportDeclaration' ? node.source.value : '',
          name: specifier.type === 'ImportSpecifier' ? lastName(specifier.imported) : 'default',
        },
      ]),
    ),
  );
}
