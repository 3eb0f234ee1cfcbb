import fs from 'node:fs';

/** Bookkeeping that is missing or damaged only costs the work that it would have saved. */
export function readRecord<T>(file: string): T | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as T;
  } catch {
    return undefined;
  }
}
