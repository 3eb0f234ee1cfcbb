import { inShard, isWithin, workerFile, type TestProject } from '../../../lib/internal.js';
import { fileKind, VerifyError, type FindingInput, type StepContext, type ToolWorker } from '../../../lib/step-api.js';
import type { Mutant } from '../types.js';
import { chooseMutants } from './choose-mutants.js';
import { isMarkedGenerated } from './generated-marker.js';
import { mutableFiles } from './mutable-files.js';
import { mutateFile, type MutatedFile } from './mutate-file.js';
import { findNewBehaviour } from './new-behaviour.js';

const DEFAULT_MAX_MUTANTS = 60;
const MAX_NEW_STATEMENTS = 5000;
const AUXILIARY =
  /^(?:scripts?|tasks|tools|examples?|demos?|docs?|bench(?:marks?)?|playgrounds?|public|site|website)\//;

export interface Plan {
  mutants: Mutant[];
  /** Instrumented code, by path. */
  sources: Map<string, string>;
  /** How many mutants `maxMutants` leaves out. */
  leftOut: number;
  /** For files that the instrumenter cannot read. */
  warnings: FindingInput[];
}

export async function planMutants(context: StepContext, projects: readonly TestProject[]): Promise<Plan> {
  const changed = await findNewBehaviour(context, await worthMutating(context, projects));
  const tooLarge = changed.find(({ fresh }) => fresh.size > MAX_NEW_STATEMENTS);
  if (tooLarge) {
    const message = `${tooLarge.source.path} has ${tooLarge.fresh.size} new statements; at most ${MAX_NEW_STATEMENTS} can be mutated.`;
    throw new VerifyError(
      message,
      'Split the change. If the file is generated, have it listed under "mutation.exclude".',
    );
  }
  const cwd = await context.cacheDir('instrumenter');
  let worker: ToolWorker | undefined;
  // Away from the project, Babel finds no configuration to apply.
  const instrumenter = (): ToolWorker => (worker ??= context.startWorker(workerFile('instrumenter'), { cwd }));

  const files: MutatedFile[] = [];
  const warnings: FindingInput[] = [];
  for (const each of changed) {
    try {
      const mutated = await mutateFile(context, each, instrumenter);
      if (mutated) files.push(mutated);
    } catch (error) {
      if (!worker?.alive) throw error;
      const message = `This file was not mutated: ${(error as Error).message.replace(/^.*source\.\w+: /, '').split('\n')[0]}`;
      warnings.push({ rule: 'uncovered', severity: 'warning', file: each.source.path, message });
    }
  }
  worker?.kill();

  // The mutants of one outermost block stay together, because findings are grouped within it.
  const all = files
    .flatMap(({ mutants }) => mutants)
    .filter(({ file, heading }) => inShard(context.shard, `${file} ${heading}`));
  const limit = context.wholeProject ? Infinity : (context.config.mutation?.maxMutants ?? DEFAULT_MAX_MUTANTS);
  const mutants = chooseMutants(all, limit);
  const chosenFiles = new Set(mutants.map(({ file }) => file));
  const sources = new Map(files.filter(({ file }) => chosenFiles.has(file)).map(({ file, code }) => [file, code]));
  return { mutants, sources, leftOut: all.length - mutants.length, warnings };
}

/** Leaves out generated files, and code that is neither part of a tested project nor imported by a test. */
async function worthMutating(context: StepContext, projects: readonly TestProject[]): Promise<string[]> {
  const { changes, tree, config } = context;
  const packages = await tree.packages();
  const files: string[] = [];
  for (const file of mutableFiles(context)) {
    // The base's marker decides where there is one, so that adding it exempts nothing.
    if (isMarkedGenerated((await changes.readBase(file)) ?? (await changes.read(file)))) continue;
    const dir = packages.ownerOf(file)?.dir ?? '';
    const isAuxiliary =
      !config.mutation?.include && [file, file.slice(dir.length + 1)].some((own) => AUXILIARY.test(own));
    const isTested = !isAuxiliary && projects.some((project) => isWithin(project.dir, file));
    const importers = isTested ? [] : [...(await tree.imports()).withImporters([file])];
    if (isTested || importers.some((importer) => fileKind(importer) === 'test')) files.push(file);
  }
  return files;
}
