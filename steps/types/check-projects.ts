import {
  folderOf,
  isWithin,
  OUTSIDE_ROOT_DIR,
  type Checked,
  type Compiler,
  type Compilers,
  type TsProject,
  type TypesSetup,
} from '../../lib/internal.js';
import { VerifyError, type StepContext } from '../../lib/step-api.js';
import type { Reach } from './reach.js';

const TYPESCRIPT = /\.[cm]?tsx?$/;
const MAX_FILE_MIB = 5;

export interface CheckedProject extends Checked {
  project: TsProject;
  compiler: Compiler;
}

/** Checks the main projects that the change reaches, and then, under a spare one, each file that those left out. */
export async function checkProjects(
  context: StepContext,
  compilers: Compilers,
  setup: TypesSetup,
  reach: Reach,
): Promise<CheckedProject[]> {
  const { tree } = context;
  const existing = await tree.files();
  const results: CheckedProject[] = [];
  const uncovered = new Set([...reach.files].filter((file) => TYPESCRIPT.test(file) && existing.has(file)));

  const main = setup.main.filter(({ config }) => reach.includes(config));
  const queue = new Map(main.map((project) => [project.config, project]));
  for (const project of queue.values()) {
    const compiler = await compilers.for(project);
    if (!compiler) continue;
    const { files, references } = await compiler.outline(tree, project);
    for (const config of references) {
      if (!queue.has(config) && existing.has(config)) queue.set(config, { config, flags: [] });
    }
    const isSolution =
      files.length === 0 && references.length > 0 && references.every((config) => existing.has(config));
    if (isSolution || !(reach.includes(project.config) || files.some((file) => reach.files.has(file)))) continue;
    await refuseHugeFiles(context, files);
    context.progress(project.config);
    const checked = await compiler.check(tree, project);
    for (const file of checked.files) uncovered.delete(file);
    results.push({ ...checked, project, compiler });
  }

  for (const project of setup.spare.filter(({ config }) => !queue.has(config))) {
    const nearby = [...uncovered].filter((file) => isWithin(folderOf(project.config), file));
    const compiler = nearby.length > 0 ? await compilers.for(project) : undefined;
    if (!compiler) continue;
    const files = (await compiler.outline(tree, project)).files.filter((file) => uncovered.delete(file));
    if (files.length === 0) continue;
    await refuseHugeFiles(context, files);
    context.progress(project.config);
    const { problems } = await compiler.check(tree, project, files);
    const own = new Set(files);
    // Such a file is seldom run with tsc, so complaints about where its output would go mean nothing.
    const relevant = problems.filter(({ file = '', rule }) => own.has(file) && rule !== OUTSIDE_ROOT_DIR);
    results.push({ files, problems: relevant, project, compiler });
  }
  return results;
}

/** The compiler would take minutes and gigabytes over such a file. One that the project had before is its own choice. */
async function refuseHugeFiles({ changes, tree }: StepContext, files: readonly string[]): Promise<void> {
  const listed = new Set(files);
  const added = changes.files.filter(({ path, status }) => status === 'added' && listed.has(path));
  const sizes = await Promise.all(added.map(({ path }) => tree.size(path)));
  const huge = added.find((_, at) => (sizes[at] ?? 0) > MAX_FILE_MIB * 2 ** 20);
  if (!huge) return;
  const hint = 'Exclude it in the tsconfig, or list it under "ignore" in verify.config.json.';
  throw new VerifyError(`${huge.path} is too large to check for types; the limit is ${MAX_FILE_MIB} MiB.`, hint);
}
