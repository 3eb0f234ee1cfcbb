import path from 'node:path';

/** The folder of a repository path; the empty string at the root. */
export function folderOf(file: string): string {
  return file.slice(0, Math.max(file.lastIndexOf('/'), 0));
}

/** The folders that hold a file, nearest first, ending with the root. */
export function foldersAbove(file: string): string[] {
  return [...foldersUp(folderOf(file))];
}

export function isWithin(folder: string, file: string): boolean {
  return folder === '' || file === folder || file.startsWith(`${folder}/`);
}

/** An absolute path as a repository path, given the root of the copy that it lies in. */
export function relativeTo(copy: string, file: string): string {
  return path.relative(copy, file).split(path.sep).join('/');
}

/** A tool's text without the path of the copy that it ran in, so that two copies give the same words. */
export function withoutCopyPath(copy: string, text: string): string {
  const spellings = [copy, copy.split(path.sep).join('/')];
  return spellings.reduce((rest, dir) => rest.replaceAll(`${dir}/`, '').replaceAll(`${dir}${path.sep}`, ''), text);
}

/** A configuration in such a folder is a test's input, not the project's own. */
export function isFixture(file: string): boolean {
  return /(?:^|\/)(?:_{0,2}(?:test-?)?fixtures?_{0,2}|testdata|node_modules)\//.test(file);
}

/** A normal path without a trailing slash; the empty string for the root. */
export function joinPath(...parts: string[]): string {
  const joined = path.posix.join('.', ...parts).replace(/\/$/, '');
  return joined === '.' ? '' : joined;
}

/** A folder, then each one above it, up to the root. */
export function* foldersUp(dir: string): Iterable<string> {
  for (let at = dir; at !== ''; at = folderOf(at)) yield at;
  yield '';
}
