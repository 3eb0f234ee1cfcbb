import { createHash } from 'node:crypto';

/** A hex digest of any JSON values. */
export function hash(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** A shorter digest of texts or bytes as they are. */
export function shortHash(...parts: (string | Buffer)[]): string {
  return parts
    .reduce((sum, part) => sum.update(part), createHash('sha1'))
    .digest('hex')
    .slice(0, 16);
}
