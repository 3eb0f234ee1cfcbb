import fs from 'node:fs';
import os from 'node:os';

const MIN_FREE_BYTES = 1024 ** 2;

export function tempFolder(): string {
  return process.env.TMPDIR || os.tmpdir();
}

/** A tool that cannot write fails in words of its own, which would pass for a problem of the change or of its base. */
export function isTempFull(): boolean {
  try {
    const { blocks, bavail, bfree, bsize } = fs.statfsSync(tempFolder());
    // Some file systems have no size. Root may also use the blocks that are held back.
    return blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) * bsize < MIN_FREE_BYTES;
  } catch {
    return false;
  }
}
