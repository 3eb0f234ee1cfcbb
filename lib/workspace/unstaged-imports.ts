import path from 'node:path';
import { isFile } from '../basics/file-system.js';
import { readLayout } from '../source/graph/read-layout.js';
import { Resolver } from '../source/graph/resolver.js';
import { canImport, scanImports } from '../source/graph/scan-imports.js';
import { ifWithinLimits } from '../source/within-limits.js';
import type { StepContext } from '../step-context.js';
import { unstagedFiles } from './unstaged-files.js';

const MAY_IMPORT = /\b(?:import|from|require|src)\b/;

export interface UnstagedImport {
  file: string;
  line: number;
  column: number;
  target: string;
}

/** The change's new imports of a file that only the working tree has, and that git does not ignore. */
export function unstagedImports(context: StepContext): Promise<UnstagedImport[]> {
  return context.shared('unstaged-imports', async () => {
    const found: UnstagedImport[] = [];
    for (const file of context.changes.matching().filter(canImport)) found.push(...(await importsOf(context, file)));
    return found;
  });
}

async function importsOf(context: StepContext, file: string): Promise<UnstagedImport[]> {
  const text = (await ifWithinLimits(context.changes.read(file))) ?? '';
  const oldLines = new Set((await ifWithinLimits(context.changes.readBase(file)))?.split('\n'));
  const newLines = text.split('\n').filter((line) => !oldLines.has(line) && MAY_IMPORT.test(line));
  if (newLines.length === 0) return [];

  const { inTree, onDisk } = await context.shared('tree-and-disk-resolvers', () => resolvers(context));
  const found: UnstagedImport[] = [];
  for (const { specifier, kind, line, column } of (await scanImports(file, text)).imports) {
    if (!newLines.some((each) => each.includes(specifier)) || inTree.resolve(file, specifier, kind).target) continue;
    const { target } = onDisk.resolve(file, specifier, kind);
    if (target !== undefined && (await isUnstaged(context, target))) found.push({ file, line, column, target });
  }
  return found;
}

async function resolvers({ tree, root }: StepContext): Promise<Record<'inTree' | 'onDisk', Resolver>> {
  const [files, layout] = await Promise.all([tree.files(), readLayout(tree)]);
  const onDisk = { has: (file: string): boolean => isFile(path.join(root, file)) };
  return { inTree: new Resolver(files, layout), onDisk: new Resolver(onDisk, layout) };
}

async function isUnstaged(context: StepContext, file: string): Promise<boolean> {
  const holds = (entry: string): boolean => (entry.endsWith('/') ? file.startsWith(entry) : file === entry);
  return !(await context.uncarried()).some(holds) && (await unstagedFiles(context)).some(holds);
}
