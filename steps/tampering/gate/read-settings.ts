import { ifWithinLimits, remember } from '../../../lib/internal.js';
import { isScript, type Snapshot } from '../../../lib/step-api.js';
import { unknownCode } from './data.js';
import { evaluateModule } from './evaluate-module.js';

const read = new WeakMap<Snapshot, Map<string, Promise<unknown>>>();

/** The data in a JSON, YAML or JavaScript file of settings, which is never run. Undefined if there is no such file. */
export function readSettings(snapshot: Snapshot, path: string): Promise<unknown> {
  const known = remember(read, snapshot, () => new Map<string, Promise<unknown>>());
  return remember(known, path, () => load(snapshot, path));
}

async function load(snapshot: Snapshot, path: string): Promise<unknown> {
  const text = await ifWithinLimits(snapshot.read(path));
  if (text === undefined) return undefined;
  if (isScript(path)) return evaluateModule(snapshot, path);
  try {
    if (/\.jsonc?$/.test(path) || (!/\.ya?ml$/.test(path) && /^\s*[{/]/.test(text))) {
      return (await import('jsonc-parser')).parse(text, [], { allowTrailingComma: true }) ?? {};
    }
    const documents = (await import('yaml')).parseAllDocuments(text, { merge: true, logLevel: 'silent' });
    // The round trip refuses aliases that contain themselves.
    const values: unknown[] = JSON.parse(JSON.stringify(documents.map((document) => document.toJS())));
    return values.length > 1 ? values : (values[0] ?? {});
  } catch {
    return unknownCode(text);
  }
}

/** The first of `names` that a folder holds. */
export async function findIn(
  snapshot: Snapshot,
  folder: string,
  names: readonly string[],
): Promise<string | undefined> {
  const files = await snapshot.files();
  return names.map((name) => folder + name).find((path) => files.has(path));
}

export function scriptNames(stem: string): string[] {
  return ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((extension) => `${stem}.${extension}`);
}
