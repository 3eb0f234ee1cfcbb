import { createRequire } from 'node:module';
import type * as oxc from 'oxc-parser';
import { once } from '../../../basics/memo.js';
import { orUndefined } from '../../../basics/or-undefined.js';
import { walk } from '../../../source/walk.js';

/** It loads in the tests' process, under their flags. With the `browser` condition, the bare name is another build. */
const parser = once(() => orUndefined(() => createRequire(import.meta.url)('oxc-parser/src-js/index') as typeof oxc));

/** For code that must be read while a test waits for it. Undefined if it does not parse. */
export function parseNow(name: string, text: string): oxc.Program | undefined {
  const parsed = parser()?.parseSync(name, text, { preserveParens: false });
  return parsed?.errors.length === 0 ? parsed.program : undefined;
}

/** A TypeScript file without the bodies of functions that declare what they return: all that other files' types see. */
export function declaredShape(file: string, source: string): string {
  const program = parseNow(file, source);
  const hidden: oxc.Span[] = [];
  if (program) {
    walk(program, (node) => {
      if (!('returnType' in node && node.returnType && 'body' in node && node.body)) return true;
      hidden.push(node.body);
      return false;
    });
  }
  const starts = [0, ...hidden.sort((a, b) => a.start - b.start).map(({ end }) => end)];
  return starts.map((start, index) => source.slice(start, hidden[index]?.start)).join('\0');
}
