import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { lstat, readFolder } from '../../basics/file-system.js';
import { Limiter } from '../../basics/limiter.js';
import { isWithin, joinPath, relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import { tailOf } from '../../basics/shorten.js';
import { stampOf } from '../../basics/stamp-of.js';
import type { StepContext } from '../../step-context.js';
import { VerifyError } from '../../verify-error.js';
import { isGeneratedFolder, TOOL_SCRATCH } from '../../workspace/installs.js';
import { remove } from '../../workspace/real-folder.js';
import { inShell } from '../checks/script-env.js';
import { splitScript } from '../checks/split-script.js';
import { findInstalled } from '../installed-package.js';
import type { BuildTree } from './build-tree.js';
import { writeProductFile } from './product-store.js';
import type { Product, Recipe } from './types.js';

/** No daemon may outlive the build, no cache may stand in for it, and nothing may be installed. */
const BUILD_ENV = {
  NX_DAEMON: 'false',
  TURBO_FORCE: 'true',
  npm_config_verify_deps_before_run: 'false',
  pnpm_config_verify_deps_before_run: 'false',
};
const BUILD_CACHE = /(?:^|\/)\.(?:turbo|nx|cache|parcel-cache|wireit|angular|next\/cache)\/|\.log$/;
const MAX_OUTPUT = 20_000;

export interface Job {
  recipe: Recipe;
  /** Those of its prerequisites. */
  products: readonly Product[];
  /** Sources to build in place of the tree's. Such a build is to give output, and no verdict. */
  overlay?: ReadonlyMap<string, string>;
}

/**
 * A copy of its own in which one build runs at a time, from a clean tree. So all that it writes is its output, and no
 * step sees a half-written file or an edited tsconfig.
 */
export class Workshop {
  readonly turn = new Limiter(1);
  /** The files that git lacks and that the copy began with. */
  private carried: Set<string> | undefined;

  constructor(private readonly tree: BuildTree) {}

  /** Call it in `turn`, and collect the files before that ends. */
  async run(context: StepContext, job: Job): Promise<{ copy: string; written: string[]; failure: Product['failure'] }> {
    const { recipe, products, overlay } = job;
    const copy = await this.tree.snapshot.checkout('build');
    const placed = await this.clean(context, copy, recipe);
    for (const product of products)
      for (const file of Object.keys(product.files)) writeProductFile(product, file, copy);
    for (const [file, text] of overlay ?? []) fs.writeFileSync(path.join(copy, file), text);
    placed.push(...products.flatMap(({ files }) => Object.keys(files)), ...(overlay?.keys() ?? []));
    const stamp = (file: string): string => stampOf(path.join(copy, file));
    const before = new Map([...placed, ...generatedPackages(copy, recipe.dir)].map((file) => [file, stamp(file)]));

    const failure = await runCommands(context, copy, job);
    const isOutput = (file: string): boolean =>
      before.get(file) !== stamp(file) &&
      lstat(path.join(copy, file))?.isDirectory() === false &&
      !BUILD_CACHE.test(file) &&
      (!this.tree.has(file) || (recipe.role === 'before' && this.tree.files.has(file)));
    const candidates = [...(await unlikeTree(context, copy)), ...generatedPackages(copy, recipe.dir)];
    return { copy, written: candidates.filter(isOutput), failure };
  }

  /** Undoes earlier builds. Returns the carried files that are left. */
  private async clean(context: StepContext, copy: string, { dir, outputs }: Recipe): Promise<string[]> {
    const unlike = await unlikeTree(context, copy);
    const carried = (this.carried ??= new Set(unlike.filter((file) => !this.tree.files.has(file))));
    const edited = unlike.filter((file) => this.tree.files.has(file));
    if (edited.length > 0)
      await git(context, copy, ['checkout-index', '--force', '-z', '--stdin'], `${edited.join('\0')}\0`);
    const isKept = (file: string): boolean => carried.has(file) && !outputs.some((output) => isWithin(output, file));
    const strays = unlike.filter((file) => !this.tree.has(joinPath(file)) && !isKept(file));
    for (const file of [...strays, ...outputs]) remove(path.join(copy, file));
    // A compiler that finds its record of an earlier build writes nothing.
    for (const file of filesInDotFolders(copy, [`${dir}/node_modules`, 'node_modules'], (name) =>
      TOOL_SCRATCH.test(name),
    )) {
      if (file.endsWith('.tsbuildinfo')) remove(path.join(copy, file));
    }
    return unlike.filter(isKept);
  }
}

async function runCommands(context: StepContext, copy: string, { recipe, overlay }: Job): Promise<Product['failure']> {
  let failure: Product['failure'];
  for (const { text, dir, env, mayFail } of recipe.commands) {
    context.progress(`${text.slice(0, 40)}${dir && ` in ${dir}`}`);
    // A linter or type checker in the script would stop at instrumented code.
    const script = overlay ? splitScript(text).join(process.platform === 'win32' ? ' & ' : ' ; ') : text;
    const options = { cwd: path.join(copy, dir), env: { ...BUILD_ENV, ...env } };
    const { exitCode, stdout, stderr } = await context.exec(inShell(script), options);
    if (exitCode === 0 || mayFail) continue;
    const output = withoutCopyPath(copy, stripVTControlCharacters(`${stdout}\n${stderr}`));
    failure ??= { text, dir, output: tailOf(output.trim(), MAX_OUTPUT) };
    if (!overlay) break;
  }
  context.progress('');
  return failure;
}

/** The files of a copy that the tree lacks or has otherwise, outside node_modules. */
async function unlikeTree(context: StepContext, copy: string): Promise<string[]> {
  const listed = await git(context, copy, ['ls-files', '-z', '--others', '--modified', '--exclude=node_modules']);
  return [...new Set(listed.split('\0').slice(0, -1))];
}

async function git(context: StepContext, cwd: string, args: readonly string[], input?: string): Promise<string> {
  const { exitCode, stdout, stderr } = await context.exec(['git', '-c', 'core.fsmonitor=false', ...args], {
    cwd,
    input,
  });
  if (exitCode === 0) return stdout;
  throw new VerifyError(`A build damaged its private copy: ${stderr.trim()}`, 'Check that it leaves .git alone.');
}

/** What generators keep in node_modules. Under pnpm, Prisma's client lies beside the real folder of its package. */
function generatedPackages(copy: string, dir: string): string[] {
  const prisma = findInstalled('@prisma/client', path.join(copy, dir));
  const beside = prisma ? [relativeTo(copy, path.join(prisma.dir, '..', '..'))] : [];
  return filesInDotFolders(copy, [`${dir}/node_modules`, 'node_modules', ...beside], isGeneratedFolder);
}

function filesInDotFolders(copy: string, modules: readonly string[], isWanted: (name: string) => boolean): string[] {
  const below = (folder: string, isTop: boolean): string[] =>
    readFolder(path.join(copy, folder)).flatMap((entry) => {
      if (isTop && !(entry.isDirectory() && isWanted(entry.name))) return [];
      return entry.isDirectory() ? below(`${folder}/${entry.name}`, false) : `${folder}/${entry.name}`;
    });
  const folders = new Set(modules.map((folder) => joinPath(folder)).filter((folder) => !folder.startsWith('..')));
  return [...folders].flatMap((folder) => below(folder, true));
}
