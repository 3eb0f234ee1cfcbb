import fs from 'node:fs';
import path from 'node:path';

/** The file that a shell would start for a name, looking in `first` and then along the PATH. */
export function findProgram(name: string, first: readonly string[] = []): string | undefined {
  const endings = process.platform === 'win32' ? [...(process.env.PATHEXT ?? '.EXE;.CMD').split(';'), ''] : [''];
  const dirs = [...first, ...(process.env.PATH ?? '').split(path.delimiter).filter(Boolean)];
  return dirs.flatMap((dir) => endings.map((ending) => path.resolve(dir, name + ending))).find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
