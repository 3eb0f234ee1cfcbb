import { isWithin, joinPath } from '../../basics/repository-paths.js';

const TEST_NAME = /[._](?:test|spec)\.(?:[cm]?[jt]s|[jt]sx)$/i;
const HIDDEN_FOLDER = /(?:^|\/)(?:\.[^/]*|node_modules)\//;

export function isBunTest(file: string): boolean {
  return TEST_NAME.test(file) && !HIDDEN_FOLDER.test(file);
}

export function isPath(pattern: string): boolean {
  return /^\.(?:\/|$)/.test(pattern);
}

/** The files that `bun test` may run. Bun still applies its own settings, so a file too many costs nothing. */
export function bunTestFiles(files: readonly string[], patterns: readonly string[]): string[] {
  // One path among them makes bun take them all for paths.
  const isNamed = patterns.some(isPath)
    ? (file: string, pattern: string) =>
        file === joinPath(pattern) || (isWithin(joinPath(pattern), file) && isBunTest(file))
    : (file: string, pattern: string) => isBunTest(file) && file.includes(pattern);
  return files.filter((file) => (patterns.length > 0 ? patterns : ['']).some((pattern) => isNamed(file, pattern)));
}
