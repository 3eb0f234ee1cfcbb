import type { Snapshot } from '../../change/types.js';
import type { SuiteResult } from '../types.js';

/** Importing one of these is no sign of shared state. */
const STATELESS =
  /^(?:(?:node:)?(?:assert|path|url|util|test)|mocha|chai|expect|vitest|bun:test|@angular\/\w+)(?:\/|$)/;
const CHANGES_THE_PROCESS =
  /\b(?:global|globalThis|window|process\.env|prototype)(?:\.[\w$]+|\[.+\])\s*(?:\|\||\?\?)?=(?!=)|Object\.(?:assign|defineProperty)\((?:global|process\.env)|process\.chdir\(|\b(?:chai\.use|expect\.extend|mock\.module|should)\(|['"](?:should|chai\/register-\w+|dotenv\/config)['"]/;
/** A variable, a server or a file, which any other test file may have provided. */
const LACKS_SOMETHING =
  /ReferenceError|is not defined|ECONNREFUSED|fetch failed|Unable to connect|ENOENT|exited before/;

/** Whether a test file sets something that every later file of its process sees. */
export async function changesTheProcess(snapshot: Snapshot, file: string): Promise<boolean> {
  return CHANGES_THE_PROCESS.test((await snapshot.read(file)) ?? '');
}

/** Those of `all` that a test file, which failed without them, may depend on when they share a process. */
export async function companyOf(
  snapshot: Snapshot,
  failed: ReadonlyMap<string, SuiteResult>,
  all: readonly string[],
): Promise<string[]> {
  const others = all.filter((file) => !failed.has(file));
  const failures = [...failed.values()].flatMap(({ error, tests }) => [error, ...tests.map(({ failure }) => failure)]);
  if (failures.some((failure) => failure && LACKS_SOMETHING.test(failure.message))) return others;

  const graph = await snapshot.imports();
  const loaded = new Set(failed.keys());
  const packages = new Set<string>();
  for (const file of loaded) {
    for (const { target, specifier, typeOnly } of graph.importsOf(file)) {
      if (target && !typeOnly) loaded.add(target);
      else if (!typeOnly && !STATELESS.test(specifier)) packages.add(nameOf(specifier));
    }
  }
  const sharing = graph.withImporters(loaded);
  const usesPackage = (file: string): boolean =>
    graph.importsOf(file).some(({ specifier }) => packages.has(nameOf(specifier)));
  const isLinked = await Promise.all(
    others.map((file) => sharing.has(file) || usesPackage(file) || changesTheProcess(snapshot, file)),
  );
  return others.filter((_, at) => isLinked[at]);
}

function nameOf(specifier: string): string {
  return specifier.replace(/^node:|\/promises$/g, '');
}
