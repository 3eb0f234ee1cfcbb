import { createHash } from 'node:crypto';

/** A hex digest of any JSON values. */
export function hash(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}
