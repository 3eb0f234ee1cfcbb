// Imports that a change breaks. In code with neither types nor tests, only the application's build would notice them.
import path from 'node:path';
import { ifWithinLimits, isFixture, readExports, unstagedImports } from '../../lib/internal.js';
import type { FindingInput, Import, StepContext } from '../../lib/step-api.js';

/** With these, a module may export more than its statements name. */
const OPEN_ENDED = /\bexports\b|\bexport\s*(?:=|(?:type\s*)?\*\s*from)/;

export async function brokenImports(context: StepContext): Promise<FindingInput[]> {
  const found = await Promise.all([notAdded(context), ofVanishedFiles(context), ofLostExports(context)]);
  return found.flat().filter(({ file = '' }) => !isFixture(file));
}

/** Unlike the others, this depends on the working tree. */
export async function notAdded(context: StepContext): Promise<FindingInput[]> {
  return (await unstagedImports(context)).map(({ target, ...place }) => ({
    rule: 'missing-file',
    ...place,
    message: `This imports ${target}, which is in the working tree but not in the commit.`,
    hint: `\`git add\` ${target}.`,
  }));
}

async function ofVanishedFiles({ changes, tree, base }: StepContext): Promise<FindingInput[]> {
  const left = changes.files.filter(({ status }) => status === 'deleted' || status === 'renamed');
  // A file that git now ignores is generated from here on.
  if (left.length === 0 || changes.matching('**/.gitignore').length > 0) return [];
  const [before, after] = await Promise.all([base.imports(), tree.imports()]);
  const newPaths = new Map(left.map((file) => [file.basePath as string, file.path]));
  const importers = new Set([...newPaths.keys()].flatMap((old) => [old, ...before.importersOf(old)]));
  // A bundler may find `./menu` in menu.ios.js or menu.coffee.
  const hasSuccessor = (old: string, { specifier }: Import): boolean => {
    const { dir, name, ext } = path.posix.parse(old);
    const stem = path.posix.join(dir, `${name}.`);
    return !specifier.endsWith(ext) && changes.matching().some((file) => file.startsWith(stem));
  };
  return [...importers].flatMap((oldPath) => {
    const file = newPaths.get(oldPath) ?? oldPath;
    return after.importsOf(file).flatMap((found) => {
      const { specifier, target, packageName, line, column } = found;
      const old = isLinked(found) && !target && !packageName && before.resolve(specifier, oldPath);
      if (!old || hasSuccessor(old, found)) return [];
      const message = `"${specifier}" led to ${old}, and now leads to no file.`;
      return { rule: 'missing-file', file, line, column, message, hint: 'Update the import, or restore the file.' };
    });
  });
}

async function ofLostExports(context: StepContext): Promise<FindingInput[]> {
  const findings: FindingInput[] = [];
  for (const changed of context.changes.matching()) {
    const lost = await lostExports(context, changed);
    if (lost.length === 0) continue;
    const graph = await context.tree.imports();
    for (const file of graph.importersOf(changed)) {
      // A package's entry may be built into something other than its source says.
      const direct = graph.importsOf(file).filter(({ target, packageName }) => target === changed && !packageName);
      for (const { names, line, column } of direct.filter(isLinked)) {
        for (const name of names.filter((each) => lost.includes(each))) {
          const message = `${changed} no longer exports \`${name}\`.`;
          const hint = 'Update the import, or restore the export.';
          findings.push({ rule: 'missing-export', file, line, column, message, hint });
        }
      }
    }
  }
  return findings;
}

async function lostExports({ changes }: StepContext, file: string): Promise<string[]> {
  const [before, after] = await Promise.all([changes.parseBase(file), changes.parse(file)].map(ifWithinLimits));
  if (!before || !after || after.errors.length > 0 || OPEN_ENDED.test(after.text)) return [];
  const kept = new Set(readExports(after).map(({ name }) => name));
  return readExports(before).flatMap(({ name, commonJs }) => (commonJs || name === '*' || kept.has(name) ? [] : name));
}

/** A bundler must resolve it. A `require` may be optional, and a type is for the type checker to judge. */
function isLinked({ kind, typeOnly }: Import): boolean {
  return kind !== 'require' && kind !== 'mock' && !typeOnly;
}
