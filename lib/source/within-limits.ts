import type { Snapshot } from '../change/types.js';
import { VerifyError } from '../verify-error.js';
import type { ParsedSource } from './types.js';

/** The result of a read or a parse, or the refusal if the file is past the limits. */
export async function withinLimits<T>(work: Promise<T>): Promise<T | VerifyError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof VerifyError && /too (?:large|deep)/.test(error.message)) return error;
    throw error;
  }
}

/** The same, with undefined for a refusal. The `syntax` step tells the user about such files. */
export async function ifWithinLimits<T>(work: Promise<T>): Promise<T | undefined> {
  const result = await withinLimits(work);
  return result instanceof VerifyError ? undefined : result;
}

/** The syntax tree, or undefined for a file that is broken, or too large or deep to parse. */
export async function parseLeniently(snapshot: Snapshot, path: string): Promise<ParsedSource | undefined> {
  const source = await ifWithinLimits(snapshot.parse(path));
  return source?.errors.length === 0 ? source : undefined;
}

/** The text, or the empty string for a file that is missing or too large to read. */
export async function readLeniently(snapshot: Snapshot, path: string): Promise<string> {
  return (await ifWithinLimits(snapshot.read(path))) ?? '';
}
