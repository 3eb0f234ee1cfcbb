import fs from 'node:fs';
import path from 'node:path';

let counter = 0;

/** Readers see the old content or the new, never a part, even if the process is killed or the disk fills. */
export function writeAtomic(file: string, content: string | Buffer, mode?: number): void {
  const draft = `${file}.${process.pid}-${counter++}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(draft, content, { mode });
    fs.renameSync(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}
