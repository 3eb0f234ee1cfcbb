import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Node } from 'oxc-parser';
import { isFunction, testModel, type FunctionNode } from '../../../lib/internal.js';
import type { ParsedSource, Snapshot } from '../../../lib/step-api.js';
import type { TestFile } from './test-file.js';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.cts', '.mjs', '.cjs'];

/** The repository file that an import names. The import graph is built only for what may be an alias. */
export async function resolveImport(snapshot: Snapshot, from: string, specifier: string): Promise<string | undefined> {
  if (isBuiltin(specifier)) return undefined;
  if (specifier.startsWith('.')) {
    const files = await snapshot.files();
    const target = path.posix.join(path.posix.dirname(from), specifier);
    const stems = [target, target.replace(/\.[cm]?jsx?$/, ''), path.posix.join(target, 'index')];
    const candidates = [target, ...stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending))];
    const found = candidates.find((file) => files.has(file));
    if (found) return found;
  } else if (await isThirdParty(snapshot, specifier)) return undefined;
  return (await snapshot.imports()).importsOf(from).find((found) => found.specifier === specifier)?.target;
}

/** The parsed file that an import names, if it is one of the repository's and can be read. */
export async function parseImport(
  snapshot: Snapshot,
  from: string,
  specifier: string,
): Promise<ParsedSource | undefined> {
  const target = await resolveImport(snapshot, from, specifier);
  return target === undefined ? undefined : snapshot.parse(target).catch(() => undefined);
}

/** The function that a name is imported as, if the file that it comes from declares it. */
export async function importedFunction(
  name: Node,
  { snapshot, source, model }: TestFile,
): Promise<{ value: FunctionNode; file: TestFile } | undefined> {
  const origin = name.type === 'Identifier' ? model.imports.get(name.name) : undefined;
  const home = origin && (await parseImport(snapshot, source.path, origin.specifier));
  if (!home) return undefined;
  const file = { snapshot, source: home, model: testModel(home) };
  const value = file.model.valueOf(origin.name, home.program);
  return isFunction(value) ? { value, file } : undefined;
}

async function isThirdParty(snapshot: Snapshot, specifier: string): Promise<boolean> {
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '';
  const manifests = (await snapshot.packages()).all.map(({ manifest }) => manifest);
  if (manifests.some((manifest) => manifest.name === name)) return false;
  return manifests.some(({ dependencies, devDependencies }) => dependencies?.[name] ?? devDependencies?.[name]);
}
