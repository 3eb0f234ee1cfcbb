import type { CheckKind } from './types.js';

/** In order: the first that runs tests is the package's suite, and the others usually run the same tests. */
export const TEST_SCRIPTS = 'test test:unit test:ci test:run unit tests test:spec test:jest test:vitest'.split(' ');

const PREFIX = '(?:(?:test|check|lint|ci)[:-])?';
const USUAL: [CheckKind, RegExp][] = [
  [
    'types',
    new RegExp(
      `^${PREFIX}(?:type[:-]?check|types?[:-]check|ts[:-]?check)(?::|$)|^(?:test|check|lint|ci)[:-](?:types?|tsc?|typescript|typings|dts)$`,
    ),
  ],
  [
    'format',
    /^(?:format|fmt|prettier)[:-]?(?:check|verify|test|ci)$|^(?:test|check|lint|ci)[:-](?:format(?:ting)?|fmt|prettier)$/,
  ],
  ['lint', new RegExp(`^${PREFIX}(?:es|style|ox)?lint(?:[:-]|$)|^test:(?:code|style)$`)],
  ['other', /^check(?::|$)/],
];
/** These may be checks. They count when they run nothing but linters, type checkers and format checkers. */
const POSSIBLE = /^(?:test|check|ci|validate|verify|types?|tsc|format|fmt|prettier|biome|knip)(?:[:-]|$)/;
/** Other ways to run a check that has a script already, and checks of something else than the code. */
const VARIANT =
  /(?:^|[:-])(?:fix|write|apply|watch|dev|debug|ui|inspect|update|updates|staged|changed|diff|report|commits?|commit-?msg|outdated|suppress|prune)(?:[:-]|$)/;
const END_TO_END = /^(?:test[:-])?(?:e2e|integration|cypress|playwright)(?:[:-]|$)/;

/** The kind of check that a script of this name is, whatever it runs. */
export function usualKind(name: string): CheckKind | undefined {
  return VARIANT.test(name) ? undefined : USUAL.find(([, pattern]) => pattern.test(name))?.[0];
}

export function mayBeCheck(name: string): boolean {
  return POSSIBLE.test(name) && !VARIANT.test(name);
}

export function isEndToEnd(name: string): boolean {
  return END_TO_END.test(name);
}

/** What an unknown command of a script is taken for. Undefined leaves it to the script that called this one. */
export function kindByName(name: string): CheckKind | undefined {
  if (/^(?:pre|post)?(?:build|compile|bundle|transpile|generate|codegen|typegen|clean)\b/.test(name)) return 'build';
  return usualKind(name);
}
