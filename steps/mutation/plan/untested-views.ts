import { fileKind, type ImportGraph, type StepContext } from '../../../lib/step-api.js';
import { isAuxiliary, isSource } from './mutable-files.js';

const COMPONENT = /\.(?:[jt]sx|vue|svelte)$/;
/** React also exports helpers for the server, such as `cache`. */
const RENDERS = /^(?:use[A-Z]\w*|default|\*)$/;
/** With fewer, a package has no habit yet. */
const MIN_VIEWS = 10;
const MAX_TESTED_SHARE = 1 / 5;

/**
 * A component or hook that no test imports, in a package that hardly tests any. Such a team checks its screens in
 * another way, and no reviewer there asks for the first rendering test because of one handler.
 */
export async function isUntestedByHabit(context: StepContext, file: string): Promise<boolean> {
  const { tree, config } = context;
  const graph = await tree.imports();
  if (config.mutation?.include || !isView(graph, file)) return false;
  const files = [...(await tree.files()).keys()];
  const tested = context.shared('imported by tests', () => importedByTests(graph, files));
  const packages = await tree.packages();
  const dirOf = (each: string): string | undefined => packages.ownerOf(each)?.dir;
  const hasHabit = (): boolean => {
    const isOwn = (each: string): boolean =>
      dirOf(each) === dirOf(file) && context.changes.get(each)?.status !== 'added';
    const views = files.filter(
      (each) => isSource(each) && isView(graph, each) && isOwn(each) && !isAuxiliary(each, dirOf(file) ?? ''),
    );
    return (
      views.length >= MIN_VIEWS && views.filter((each) => tested.has(each)).length < views.length * MAX_TESTED_SHARE
    );
  };
  return !tested.has(file) && context.shared(`leaves views untested ${dirOf(file)}`, hasHabit);
}

function isView(graph: ImportGraph, file: string): boolean {
  const fromReact = graph.importsOf(file).filter(({ specifier, typeOnly }) => specifier === 'react' && !typeOnly);
  return COMPONENT.test(file) || fromReact.some(({ names }) => names.some((name) => RENDERS.test(name)));
}

function importedByTests(graph: ImportGraph, files: readonly string[]): Set<string> {
  const reached = new Set(files.filter((file) => fileKind(file) === 'test'));
  for (const file of reached)
    for (const { target, typeOnly } of graph.importsOf(file)) if (target && !typeOnly) reached.add(target);
  return reached;
}
