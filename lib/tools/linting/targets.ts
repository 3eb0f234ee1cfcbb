import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type picomatch from 'picomatch';
import { isWithin, joinPath } from '../../basics/repository-paths.js';
import type { LintJob } from './types.js';

/** Command lines are short on Windows. */
const MAX_COMMAND_LENGTH = 6000;

/** An operand of a linter. */
export interface Target {
  written: string;
  /** As a repository path. */
  path: string;
  kind: 'file' | 'folder' | 'glob';
  reaches(file: string): boolean;
}

/** Whatever is neither a file nor a folder counts as a glob, as it does for the tools. */
export function readTargets({ copy, check }: LintJob, operands: readonly string[]): Target[] {
  return operands.map((written) => {
    const own = joinPath(check.dir, written);
    const full = path.join(copy, own);
    if (fs.existsSync(full)) {
      const kind = fs.statSync(full).isDirectory() ? 'folder' : 'file';
      return { written, path: own, kind, reaches: (file) => isWithin(own, file) };
    }
    const compile = createRequire(import.meta.url)('picomatch') as typeof picomatch;
    const matches = compile(joinPath(written), { dot: true, windows: false });
    return { written, path: own, kind: 'glob', reaches: (file) => matches(fromFolder(check.dir, file)) };
  });
}

export function outsideObjection(dir: string, operands: readonly string[]): string | undefined {
  const outside = operands.find((operand) => path.isAbsolute(operand) || /^\.\.(?:\/|$)/.test(joinPath(dir, operand)));
  return outside && `${outside} lies outside the repository`;
}

/** The files as operands for a program in `dir`; undefined if they are too many for a command line. */
export function asOperands(dir: string, files: readonly string[]): string[] | undefined {
  const operands = files.map((file) => `./${fromFolder(dir, file)}`);
  return operands.join(' ').length > MAX_COMMAND_LENGTH ? undefined : operands;
}

function fromFolder(dir: string, file: string): string {
  return dir === '' ? file : path.posix.relative(`/${dir}`, `/${file}`);
}
