import type { Node } from 'oxc-parser';
import { isFunction, testModel, type FunctionNode } from '../../../lib/internal.js';
import type { ParsedSource, Snapshot } from '../../../lib/step-api.js';
import type { TestFile } from './test-file.js';

/** The parsed file that an import names, if it is one of the repository's and can be read. */
export async function parseImport(
  snapshot: Snapshot,
  from: string,
  specifier: string,
): Promise<ParsedSource | undefined> {
  const target = (await snapshot.imports()).resolve(specifier, from);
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
