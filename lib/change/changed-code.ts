import { fileKind } from '../source/file-kind.js';
import type { StepContext } from '../step-context.js';
import type { ChangedFile } from './types.js';

/** All that changed except plain documentation. Paths in `ignore` count, since they can break code that is judged. */
export function changedCode({ changes }: StepContext): ChangedFile[] {
  const isCode = (path: string): boolean => fileKind(path) !== 'docs' && !path.startsWith('.verify/');
  return [...changes.files, ...changes.ignored].filter(({ path, basePath = path }) => isCode(path) || isCode(basePath));
}

/** Every path that these changes add, edit or vacate. */
export function pathsOf(changed: readonly ChangedFile[]): string[] {
  return [...new Set(changed.flatMap(({ path, basePath = path }) => [path, basePath]))];
}
