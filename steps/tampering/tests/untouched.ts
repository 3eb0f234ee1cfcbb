import { remember } from '../../../lib/internal.js';
import type { Case } from './cases.js';
import type { Module } from './modules.js';

const verdicts = new WeakMap<Module, Map<Module, boolean>>();

/** Whether a test and all that it may use are as they were. Most are, and working out their checks is the slow part. */
export function isUntouched(old: Case, now: Case): boolean {
  if (old.code !== now.code) return false;
  const known = remember(verdicts, old.module, () => new Map<Module, boolean>());
  const [was, is] = [old.module, now.module];
  return remember(known, is, () => keepsImports(was, is) && surroundingsOf(was) === surroundingsOf(is));
}

export function keepsImports(old: Module, now: Module): boolean {
  return [...old.model.imports].every(([name, origin]) => {
    const current = now.model.imports.get(name);
    return !current || (current.name === origin.name && current.specifier === origin.specifier);
  });
}

/** A file's text less its tests, imports and spaces, and the text of its helper files. */
function surroundingsOf(module: Module): string {
  const imports = module.source.program.body.filter(({ type }) => type === 'ImportDeclaration');
  const helpers = new Set(module.helpers.values());
  for (const helper of helpers) for (const inner of helper.helpers.values()) helpers.add(inner);
  const own = textWithout(module, [...imports, ...module.model.tests.map(({ node }) => node)]);
  return [own, ...[...helpers].map(({ source }) => source.text)].join('\0');
}

/** Also without spaces and semicolons. */
export function textWithout({ source: { text } }: Module, holes: readonly { start: number; end: number }[]): string {
  let rest = '';
  let from = 0;
  for (const { start, end } of holes.toSorted((a, b) => a.start - b.start)) {
    if (start >= from) rest += text.slice(from, start);
    from = Math.max(from, end);
  }
  return (rest + text.slice(from)).replace(/[\s;]/g, '');
}
