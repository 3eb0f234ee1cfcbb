import fs from 'node:fs';
import path from 'node:path';
import {
  checkerOf,
  existsIn,
  folderOf,
  hasCompiler,
  isScripted,
  isUninstalledAside,
  isWithin,
  readTsconfig,
  type Check,
  type Checked,
  type Tsconfig,
} from '../../lib/internal.js';
import { isScript, VerifyError, type Snapshot, type StepContext } from '../../lib/step-api.js';
import type { Reach } from './reach.js';
import type { Project, Runner } from './runner.js';

const TYPESCRIPT = /\.[cm]?tsx?$/;
const MAX_FILE_MIB = 5;

/** The projects that a check names. */
export async function projectsOf(snapshot: Snapshot, check: Check): Promise<(Project & { follows: boolean })[]> {
  const checker = checkerOf(check);
  const request = checker?.read(check, await existsIn(snapshot));
  if (!checker || typeof request !== 'object') return [];
  const { configs, flags, followsReferences: follows } = request;
  return configs.map((config) => ({ check, checker, config, flags, follows }));
}

/** What the checks name and, in build mode, what that refers to, as far as the change reaches. */
export async function* mainProjects(runner: Runner, checks: readonly Check[], reach: Reach): AsyncIterable<Project> {
  const { context } = runner;
  const { tree } = context;
  const named = (await Promise.all(checks.map((check) => projectsOf(tree, check)))).flat();
  const keyOf = ({ check, checker, config, flags }: Project): string =>
    // A tsconfig that only a reference implies is left to its own package's checker, if it has one.
    isScripted(check) ? JSON.stringify([config, checker.name, flags.filter((flag) => flag !== '--noEmit')]) : config;
  const queue = new Map(named.map((project) => [keyOf(project), project]));
  const seen = new Set(named.map(({ config }) => config));
  for (const project of queue.values()) {
    const { check, config, follows } = project;
    const isReached = await reach.includes(config);
    if (!(await isUsable(context, project))) continue;
    const copy = isReached ? await runner.copyFor(tree, project) : await tree.checkout();
    const tsconfig = readTsconfig(copy, config);
    const references = follows ? tsconfig.references.filter((each) => fs.existsSync(path.join(copy, each))) : [];
    for (const each of references.filter((reference) => isScripted(check) || !seen.has(reference))) {
      const referred = { ...project, config: each };
      if (!queue.has(keyOf(referred))) queue.set(keyOf(referred), referred);
    }
    // It is for the compiler to report a reference that leads nowhere.
    if (!isReached || (tsconfig.isSolution && references.length === tsconfig.references.length)) continue;
    await refuseHugeFiles(context, tsconfig);
    yield project;
  }
}

export async function* spareProjects(
  runner: Runner,
  checks: readonly Check[],
  reach: Reach,
  done: readonly (Checked & { project: Project })[],
): AsyncIterable<Project> {
  const { context } = runner;
  const { tree } = context;
  const unused = (await Promise.all(checks.map((check) => projectsOf(tree, check))))
    .flat()
    .filter(({ config }) => !done.some(({ project }) => project.config === config));
  if (unused.length === 0 || !reach.hasInputs) return;
  const covered = new Set(done.flatMap(({ files }) => files));
  const existing = await tree.files();
  const left = [...(await reach.files())].filter((file) => TYPESCRIPT.test(file) && existing.has(file));
  for (const project of unused) {
    const nearby = left.filter((file) => !covered.has(file) && isWithin(folderOf(project.config), file));
    if (nearby.length === 0 || !(await isUsable(context, project))) continue;
    const tsconfig = readTsconfig(await tree.checkout(), project.config);
    const spareFor = nearby.filter(tsconfig.lists);
    if (spareFor.length === 0) continue;
    for (const file of spareFor) covered.add(file);
    await refuseHugeFiles(context, tsconfig);
    yield { ...project, spareFor };
  }
}

/** Not an uninstalled example, nor a tsconfig for which nobody has installed or asked for a compiler. */
async function isUsable(context: StepContext, { check, checker, config }: Project): Promise<boolean> {
  const owner = (await context.tree.packages()).ownerOf(config);
  if (owner && (await isUninstalledAside(context, owner.dir))) return false;
  return hasCompiler(context, check, checker, folderOf(config));
}

/** The compiler would take minutes and gigabytes over such a file. One that the project had before is its own choice. */
async function refuseHugeFiles({ changes, tree }: StepContext, { lists, options }: Tsconfig): Promise<void> {
  const isRead = (file: string): boolean => TYPESCRIPT.test(file) || (Boolean(options.allowJs) && isScript(file));
  const added = changes.files.filter(({ path, status }) => status === 'added' && isRead(path) && lists(path));
  const sizes = await Promise.all(added.map(({ path }) => tree.size(path)));
  const huge = added.find((_, at) => (sizes[at] ?? 0) > MAX_FILE_MIB * 2 ** 20);
  if (!huge) return;
  const hint = 'Exclude it in the tsconfig, or list it under "ignore" in verify.config.json.';
  throw new VerifyError(`${huge.path} is too large to check for types; the limit is ${MAX_FILE_MIB} MiB.`, hint);
}
