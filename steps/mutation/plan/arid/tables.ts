import type { Node } from 'oxc-parser';
import { bindingOf, holds, lastName } from '../syntax.js';

const ROUTE_TARGET =
  /^(?:components?|Component|element|loadComponent|loadChildren|lazy|redirect|redirectTo|children|handler|controller|loader)$/;
const PROVIDES = /^(?:provide|providers|controllers)$/;
const WIRING_TYPE = /^(?:Routes|RouteObject|RouteRecordRaw|RouteConfig|Metadata|Viewport|ApplicationConfig|Provider)$/;
const PAGE_SETTING =
  /^(?:metadata|viewport|generateMetadata|generateViewport|meta|links|prerender|ssr|csr|trailingSlash|dynamic|dynamicParams|revalidate|fetchCache|runtime|preferredRegion|maxDuration|experimental_ppr)$/;
const PAGE_CONFIG = /^(?:matcher|runtime|api|regions|amp)$/;

/** A route, a provider or a module, or a list of them. */
export function isTable(node: Node | null): boolean {
  if (node?.type === 'ArrayExpression')
    return node.elements.some((each) => each?.type === 'ObjectExpression' && isTable(each));
  if (node?.type !== 'ObjectExpression') return false;
  const entries = node.properties.flatMap((property) => bindingOf(property) ?? []);
  const hasPath = entries.some(({ name, value }) => /^(?:path|url|index)$/.test(name) && value.type === 'Literal');
  const isProvider = ({ name, value }: (typeof entries)[number]): boolean =>
    PROVIDES.test(name) && (name === 'provide' ? entries.length > 1 : listsClasses(value));
  return (hasPath && entries.some(({ name }) => ROUTE_TARGET.test(name))) || entries.some(isProvider);
}

/** `providers: ['visa', 'amex']` is data of the business. */
function listsClasses(list: Node): boolean {
  const isProvider = (each: Node | null): boolean =>
    !!each && (isTable(each) || /^[A-Z]|^provide/.test(lastName(each)));
  return list.type === 'ArrayExpression' && list.elements.some(isProvider);
}

export function hasWiringType(typed: Node): boolean {
  const { typeAnnotation } = typed as { typeAnnotation?: Node | null };
  return !!typeAnnotation && holds(typeAnnotation, (node) => WIRING_TYPE.test(lastName(node)));
}

/** An export that Next, SvelteKit, Astro or Remix looks for by name. */
export function isPageSetting(name: string, value: Node, ancestors: readonly Node[]): boolean {
  if (ancestors[1]?.type !== 'ExportNamedDeclaration' || ancestors.length > 3) return false;
  if (name !== 'config') return PAGE_SETTING.test(name);
  return (
    value.type === 'ObjectExpression' && value.properties.some((each) => PAGE_CONFIG.test(bindingOf(each)?.name ?? ''))
  );
}
