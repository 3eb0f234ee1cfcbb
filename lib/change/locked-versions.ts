export const LOCKFILES = '**/{package-lock.json,npm-shrinkwrap.json,pnpm-lock.yaml,yarn.lock}';

const NAME = String.raw`((?:@[\w.-]+/)?[\w.-]+)`;
const ENTRIES = [
  // npm: "node_modules/name": { "version": "1.0.0"
  String.raw`^[ \t]+"(?:[^"\n]*node_modules/)?${NAME}": \{\s+(?:"name": .*\s+)?"version": "([^"\n]+)"`,
  // Yarn: "name@^1.0.0": and, on the next line, version "1.0.0"
  String.raw`^"?${NAME}@.*:\s+version:? "?([^"\s]+)`,
  // pnpm: name@1.0.0: or, before version 9, /name@1.0.0: and /name/1.0.0:
  String.raw`^  ['/]*${NAME}[@/](\d[^:'(_\s]*)`,
].map((source) => new RegExp(source, 'gm'));

/** The packages of which a lockfile no longer holds some version that it held before. */
export function replacedPackages(before: string, after: string): Set<string> {
  const kept = new Set(lockedVersions(after).map((entry) => entry.join('@')));
  const replaced = lockedVersions(before).filter((entry) => !kept.has(entry.join('@')));
  return new Set(replaced.map(([name]) => name));
}

function lockedVersions(lockfile: string): [name: string, version: string][] {
  return ENTRIES.flatMap((entry) =>
    Array.from(lockfile.matchAll(entry), ([, name = '', version = '']): [string, string] => [name, version]),
  );
}
