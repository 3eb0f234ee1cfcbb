import type { Snapshot } from '../change/types.js';
import type { ParsedSource } from './types.js';
import { ifWithinLimits } from './within-limits.js';

/** The syntax tree, or undefined for a file that is broken, or too large or deep to parse. */
export async function parseLeniently(snapshot: Snapshot, path: string): Promise<ParsedSource | undefined> {
  const source = await ifWithinLimits(snapshot.parse(path));
  return source?.errors.length === 0 ? source : undefined;
}

/** The text, or the empty string for a file that is missing or too large to read. */
export async function readLeniently(snapshot: Snapshot, path: string): Promise<string> {
  return (await ifWithinLimits(snapshot.read(path))) ?? '';
}
