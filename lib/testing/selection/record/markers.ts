import type { SuiteResult } from '../../types.js';
import type { Outline } from './outline.js';

/** A marker, or the end of one that wraps an expression. The first group is the module, if it names one. */
const MARKER = /[;(]\(\$verify(\w{16})\|\|\$verify_\w{16}\(\)\)\[\d+\]=1[;,]|\/\*\$verify\*\/\)/g;
const COULD_SEE_MARKERS = /\$verify|\.[cm]?[jt]sx?:\d+:\d+|column|call stack|SyntaxError/i;

/**
 * The code with a marker in each function, on the same lines. V8's own coverage would need none, but it keeps every
 * sandbox alive and makes each test file start on unoptimised code. The helper is hoisted, as cycles of imports need.
 */
export function withMarkers(code: string, id: string, [module, ...functions]: Outline): string {
  const insertions = functions.flatMap(({ entry, end, isExpression }, index): [number, string][] => {
    const marker = `($verify${id}||$verify_${id}())[${index + 1}]=1`;
    if (!isExpression) return [[entry, `;${marker};`]];
    return [
      [entry, `(${marker},`],
      [end, '/*$verify*/)'],
    ];
  });
  // A module may shadow `globalThis`, and a sandbox for an edge runtime refuses to make code from a string.
  const helper = `
;var $verify${id};function $verify_${id}(){
var host;try{host=(function(){}).constructor('return this')().process}catch(_){host=globalThis.process}
return $verify${id}=host&&host.verifyTrace?host.verifyTrace('${id}',(function(){}).constructor):[]}$verify_${id}();`;
  insertions.push([module?.end ?? 0, helper]);
  insertions.sort(([a], [b]) => a - b);
  const marked = insertions.map(([at, text], index) => code.slice(insertions[index - 1]?.[0] ?? 0, at) + text);
  return marked.join('') + code.slice(module?.end);
}

/** Makes the functions of one realm show their real text. `onShown` gets the module whose text was asked for. */
export function hideMarkers(realm: FunctionConstructor, onShown: (id: string) => void): void {
  realm.prototype.toString = new Proxy(realm.prototype.toString, {
    apply: (original, self) =>
      (Reflect.apply(original, self, []) as string).replace(MARKER, (_, id?: string) => {
        if (id) onShown(id);
        return '';
      }),
  });
}

/** Markers take time and shift columns, so a time-out is in doubt, and so is a failure that speaks of such things. */
export function mayComeFromMarkers({ cutShort, error, tests }: SuiteResult): boolean {
  const failures = [error, ...tests.map(({ failure }) => failure)];
  return cutShort === true || failures.some((failure) => COULD_SEE_MARKERS.test(failure?.message ?? ''));
}
