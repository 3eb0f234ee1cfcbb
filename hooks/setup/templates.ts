import fs from 'node:fs';
import { hash } from '../../lib/basics/hash.js';
import { packageFile } from '../../lib/basics/package-file.js';
import { withEndingsOf } from './edit/text-file.js';
import type { Plan } from './plan.js';

const SEAL = /(?<=Written by `verify init` \()\w+/;

/** A file of hooks/templates with each %NAME% filled in, and its seal. A line that this leaves empty is dropped. */
export function render(template: string, values: Record<string, string>): string {
  const text = fs
    .readFileSync(packageFile('hooks', 'templates', template), 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^%([A-Z_]+)%\n/gm, (line, name: string) => (values[name] ? line : ''))
    .replace(/%([A-Z_]+)%/g, (_, name: string) => values[name] ?? '');
  return text.replace(SEAL, sealOf(text));
}

/** Whether a text is as some release of ours wrote it, so that nothing is lost by replacing it. */
export function isSealed(text: string): boolean {
  return SEAL.exec(text)?.[0] === sealOf(text);
}

/** Spacing, quotes and emphasis are left out, since a formatter may change those. */
function sealOf(text: string): string {
  return hash(text.replace(SEAL, '').replace(/[\s'"*_\\]/g, '')).slice(0, 8);
}

/** Writes a whole file of ours, unless the user has written or edited one of that name. */
export function putOwnFile(plan: Plan, file: string, text: string): void {
  const existing = plan.read(file);
  if (existing && !isSealed(existing))
    plan.notes.push(`${file} is yours, and was left alone. Delete it and run init again to get verifybuild's.`);
  else if (isOutdated(existing, text)) plan.write(file, withEndingsOf(existing ?? '', text));
}

/** A text that differs only by a formatter's changes is up to date. */
export function isOutdated(existing: string | undefined, text: string): boolean {
  return !existing || sealOf(existing) !== sealOf(text);
}

export function removeOwnFile(plan: Plan, file: string): void {
  const existing = plan.read(file) ?? '';
  if (isSealed(existing)) plan.remove(file);
  else if (SEAL.test(existing)) plan.notes.push(`${file} was edited, and so was left for you to delete.`);
}
