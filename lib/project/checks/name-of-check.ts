import { shorten } from '../../basics/shorten.js';
import type { Check } from './types.js';

/** For a person, such as `"lint" in apps/web`, or the command where no script holds it. */
export function nameOfCheck({ script, text, dir }: Check): string {
  const name = script === undefined ? `\`${shorten(text, 60)}\`` : `the "${script}" script`;
  return dir === '' ? name : `${name} in ${dir}`;
}
