import {
  hash,
  ifWithinLimits,
  inShard,
  isWithin,
  readLeniently,
  workerFile,
  type TestProject,
} from '../../../lib/internal.js';
import { fileKind, type StepContext, type ToolWorker, type Unchecked } from '../../../lib/step-api.js';
import type { Mutant, Mutation } from '../types.js';
import { chooseMutants } from './choose-mutants.js';
import { isMarkedGenerated } from './generated-marker.js';
import type { ListRequest } from './instrumenter.worker.js';
import { mutableFiles } from './mutable-files.js';
import { mutateFile, type MutatedFile } from './mutate-file.js';
import { findNewBehaviour } from './new-behaviour.js';
import { placeMutants } from './place-mutants.js';

const DEFAULT_MAX_MUTANTS = 60;
const MAX_NEW_STATEMENTS = 5000;
const AUXILIARY =
  /^(?:scripts?|tasks|tools|examples?|demos?|docs?|bench(?:marks?)?|playgrounds?|public|site|website)\//;
const MAY_SERVE_TESTS = /(?:^|\/)(?:fixtures?|specs)\//;
const DECLARES_TESTS = /^(?:describe|it|test)(?:\.\w+)*\(/m;
const MOCKS_SERVER = /^import .* from ['"]msw(?:\/\w+)?['"]/m;
const OF_DATA = /Literal$|^(?:ArrayDeclaration|ArrowFunction|BlockStatement)$/;

export interface Plan {
  mutants: Mutant[];
  /** Instrumented code, by path. */
  sources: Map<string, string>;
  /** How many mutants `maxMutants` leaves out. */
  leftOut: number;
  /** Changed code that has no mutants and needs some. */
  unchecked: Unchecked[];
}

export async function planMutants(context: StepContext, projects: readonly TestProject[]): Promise<Plan> {
  const { files, unchecked } = await mutateFiles(context, await worthMutating(context, projects));
  const all: Mutant[] = [];
  for (const { file, mutants, unmutated } of files) {
    if (unmutated.length > 0 && !(await isImportedByTest(context, file)))
      unchecked.push({ what: file, why: 'its changed code has no mutant, and no test imports it' });
    const spareData = await mayBeTestData(context, file);
    for (const { mutant } of mutants) {
      // The mutants of one outermost block stay together, because findings are grouped within it.
      const isOurs = inShard(context.shard, `${file} ${mutant.heading}`);
      if (isOurs && !(spareData && OF_DATA.test(mutant.mutator))) all.push(mutant);
    }
  }
  const limit = context.wholeProject ? Infinity : (context.config.mutation?.maxMutants ?? DEFAULT_MAX_MUTANTS);
  const chosen = new Set(chooseMutants(all, limit));
  const sources = new Map<string, string>();
  for (const { file, text, mutants } of files) {
    const toPlace = mutants.filter(({ mutant }) => chosen.has(mutant));
    if (toPlace.length > 0) sources.set(file, placeMutants(file, text, `${hash(file).slice(0, 10)}:`, toPlace));
  }
  return { mutants: [...chosen], sources, leftOut: all.length - chosen.size, unchecked };
}

async function mutateFiles(
  context: StepContext,
  paths: readonly string[],
): Promise<{ files: MutatedFile[]; unchecked: Unchecked[] }> {
  const changed = await findNewBehaviour(context, paths);
  let worker: ToolWorker | undefined;
  const list = async (request: ListRequest): Promise<Mutation[]> => {
    // The daemon keeps only workers that start in a copy.
    worker ??= context.startWorker(workerFile('instrumenter'), {
      cwd: await context.tree.checkout(),
      keep: 'instrumenter',
    });
    return worker.call('listMutations', request, await context.cacheDir('instrumenter'));
  };

  const files: MutatedFile[] = [];
  const unchecked: Unchecked[] = [];
  for (const what of paths.filter((file) => context.changes.get(file)?.type === 'file')) {
    const each = changed.find(({ source }) => source.path === what);
    const skip = (cause: string): unknown => unchecked.push({ what, why: `it was not mutated: ${cause}` });
    if (!each) skip('it is too large to parse');
    else if (each.fresh.size > MAX_NEW_STATEMENTS) skip(`it has over ${MAX_NEW_STATEMENTS} new statements`);
    else if ([...each.fresh].some(({ acts }) => acts) || each.gone?.some(({ guard }) => guard)) {
      try {
        files.push(await mutateFile(context, each, list));
      } catch (error) {
        if (!worker?.alive) throw error;
        skip((error as Error).message.replace(/^.*source\.\w+: /, '').split('\n')[0] ?? '');
      }
    }
  }
  worker?.release();
  return { files, unchecked };
}

/** Leaves out generated files, and code that is neither part of a tested project nor imported by a test. */
async function worthMutating(context: StepContext, projects: readonly TestProject[]): Promise<string[]> {
  const { changes, tree, config } = context;
  const packages = await tree.packages();
  const files: string[] = [];
  for (const file of mutableFiles(context)) {
    // The base's marker decides where there is one, so that adding it exempts nothing.
    const text = (await ifWithinLimits(changes.readBase(file))) ?? (await readLeniently(tree, file));
    if (isMarkedGenerated(text) || MOCKS_SERVER.test(text) || (MAY_SERVE_TESTS.test(file) && DECLARES_TESTS.test(text)))
      continue;
    const dir = packages.ownerOf(file)?.dir ?? '';
    const isAuxiliary =
      !config.mutation?.include && [file, file.slice(dir.length + 1)].some((own) => AUXILIARY.test(own));
    const isTested = !isAuxiliary && projects.some((project) => isWithin(project.dir, file));
    if (isTested || (await isImportedByTest(context, file))) files.push(file);
  }
  return files;
}

export async function isImportedByTest({ tree }: StepContext, file: string): Promise<boolean> {
  return [...(await tree.imports()).withImporters([file])].some((importer) => fileKind(importer) === 'test');
}

/** In a folder called `fixtures`, and imported by tests alone. Its decisions count all the same. */
async function mayBeTestData({ tree }: StepContext, file: string): Promise<boolean> {
  if (!MAY_SERVE_TESTS.test(file)) return false;
  const importers = [...(await tree.imports()).withImporters([file])].filter((each) => !MAY_SERVE_TESTS.test(each));
  return importers.length > 0 && importers.every((importer) => fileKind(importer).startsWith('test'));
}
