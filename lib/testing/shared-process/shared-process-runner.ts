import { Limiter } from '../../basics/limiter.js';
import { remember } from '../../basics/memo.js';
import type { StepContext } from '../../step-context.js';
import { asCommand } from '../command/as-command.js';
import { CommandRunner } from '../command/command-runner.js';
import { takeCoverageLog, trialEnv } from '../coverage-log.js';
import { ColdRunner, type ProcessRun } from '../process-runner.js';
import { runProcess, scratchFile } from '../runner-support.js';
import { failedTests, hasFailure } from '../suite-result.js';
import type { Listing, Suite, SuiteResult, Trial } from '../types.js';
import { changesTheProcess, companyOf } from './company.js';
import { LookAhead } from './look-ahead.js';
import type { Execution, FilesRequest, Launch } from './types.js';
import { withProcessResult } from './with-process-result.js';

/** A listing for tests that cannot be run file by file after all. The check then runs as written. */
export const AS_WRITTEN: Listing = { suites: [{ file: undefined, variant: '' }], setupFiles: [] };

/**
 * A runner whose test files share one process. It runs only the files that it is asked for, and gives a file that
 * fails a second chance beside those that it may depend on.
 */
export abstract class SharedProcessRunner extends ColdRunner {
  /** How many files get a process each in a mutant's trials, before one process runs the rest. */
  protected abstract readonly soloTrials: number;
  private listing: Promise<Listing> | undefined;
  private instrumented: readonly string[] = [];
  private readonly ahead = new Map<string, LookAhead>();
  private readonly measured = new Map<string, SuiteResult>();
  private readonly company = new Map<string, Promise<string[]>>();
  /** For runs that could meet on a port or a file. */
  private readonly turns = new Limiter(1);

  protected abstract listFiles(context: StepContext): Promise<Listing>;

  protected abstract launch(context: StepContext, request: FilesRequest): Promise<Launch>;

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= this.listFiles(context));
  }

  override async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    const all = await this.allFiles(context);
    const changed = files.filter((file) => all.includes(file));
    const reachAll = await Promise.all(changed.map((file) => changesTheProcess(this.snapshot, file)));
    return reachAll.includes(true) ? all : [];
  }

  async runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    const files = suites.flatMap(({ file }) => file ?? []);
    if (files.length === 0) return this.asWritten().runAll(context, suites);
    const results = await this.runEach(context, { files, company: [] });
    const failed = new Map([...results].filter(([, result]) => hasFailure(result)));
    const linked = failed.size > 0 ? await companyOf(this.snapshot, failed, await this.allFiles(context)) : [];
    if (linked.some((file) => !files.includes(file))) {
      context.progress('running the failed files beside those that they may depend on');
      for (const [file, result] of await this.runOnce(context, { files: [...failed.keys()], company: linked }))
        if (isBetter(result, failed.get(file))) results.set(file, result);
    }
    return files.map((file) => results.get(file) as SuiteResult);
  }

  override async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    for (const known of [this.ahead, this.measured, this.company]) known.clear();
    this.instrumented = [...sources.keys()];
    await super.instrument(context, sources);
  }

  async trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    const { file } = suite;
    if (file === undefined) return this.asWritten().trial(context, suite, trial);
    const result = (await this.lookAhead(context, file, trial)) ?? (await this.tryFile(context, file, trial));
    if (isMeasuring(trial)) this.measured.set(file, result);
    return result;
  }

  protected async allFiles(context: StepContext): Promise<string[]> {
    return (await this.list(context)).suites.flatMap(({ file }) => file ?? []);
  }

  protected async execute(context: StepContext, request: FilesRequest, options: ProcessRun): Promise<Execution> {
    const [{ cwd }, launch] = await Promise.all([this.copy(context), this.launch(context, request)]);
    const env = { ...launch.env, ...this.project.env, ...options.env };
    let reported: Execution['reported'] = new Map();
    const whole = await runProcess(context, launch.argv, { ...options, cwd, env }, (ended) => {
      const { files, failsAll, ...rest } = launch.read(ended);
      reported = failsAll ? new Map(request.files.map((file) => [file, { tests: [], error: rest.error }])) : files;
      return { tests: [], ...rest };
    });
    return { reported, whole };
  }

  private async lookAhead(context: StepContext, file: string, trial: Trial): Promise<SuiteResult | undefined> {
    const { mutant, fresh, deadlineMs, bailExcept } = trial;
    if (fresh || (mutant === undefined && !isMeasuring(trial))) return undefined;
    const ahead = remember(this.ahead, mutant ?? '', () => new LookAhead());
    if (ahead.tried.size >= this.soloTrials && !ahead.tried.has(file)) {
      const importers = (await this.snapshot.imports()).withImporters(this.instrumented);
      // Where the probe says in which files a mutant makes a difference, the others will not be asked for.
      const fact = [...this.measured.values()].some((result) => hasHit(result, `${mutant}!`)) ? `${mutant}!` : mutant;
      const mayNotice = (measured: SuiteResult | undefined): boolean => !measured || !fact || hasHit(measured, fact);
      const all = await this.allFiles(context);
      const likely = all.filter((other) => importers.has(other) && mayNotice(this.measured.get(other)));
      const red = [...this.measured.values()].flatMap((result) => [...failedTests(result).values()]);
      const shared = { ...trial, only: undefined, bailExcept: bailExcept && [...bailExcept, ...red] };
      const run = (files: string[]): Promise<Map<string, SuiteResult>> =>
        this.runOnce(context, { files, company: [], trial: shared }, deadlineMs && deadlineMs * files.length);
      await this.turns.use(() => ahead.runRest(file, likely, run));
    }
    ahead.tried.add(file);
    return ahead.passed.get(file);
  }

  private async tryFile(context: StepContext, file: string, trial: Trial): Promise<SuiteResult> {
    const run = async (company: string[], asked: Trial): Promise<SuiteResult> => {
      const deadlineMs = asked.deadlineMs && asked.deadlineMs * (1 + company.length);
      const start = (): Promise<Map<string, SuiteResult>> =>
        this.runOnce(context, { files: [file], company, trial: asked }, deadlineMs);
      const isQuiet = this.measured.get(file)?.hasSideEffects === false && company.length === 0;
      return (await (isQuiet ? start() : this.turns.use(start))).get(file) as SuiteResult;
    };
    const known = await this.company.get(file);
    const result = await run(known ?? [], trial);
    if (known || !hasFailure(result)) return result;

    // A failure for want of another file must not pass for a kill.
    const company = await remember(this.company, file, async () => {
      const own = this.ahead.get('')?.passed.has(file) ? undefined : this.measured.get(file);
      const alone = isMeasuring(trial) ? result : (own ?? (await run([], {})));
      if (!hasFailure(alone)) return [];
      const linked = await companyOf(this.snapshot, new Map([[file, alone]]), await this.allFiles(context));
      return linked.length > 0 && isBetter(await run(linked, {}), alone) ? linked : [];
    });
    return company.length > 0 ? run(company, trial) : result;
  }

  /** A file that ends the process must not hide what the files after it do. */
  private async runEach(context: StepContext, request: FilesRequest): Promise<Map<string, SuiteResult>> {
    const results = await this.runOnce(context, request);
    const rest = request.files.filter((file) => !results.has(file));
    const half = results.size > 0 ? rest.length : rest.length >> 1;
    for (const files of [rest.slice(0, half), rest.slice(half)].filter(({ length }) => length > 0))
      for (const [file, result] of await this.runEach(context, { ...request, files })) results.set(file, result);
    return results;
  }

  /** One process. A lone file always has a result; of several, those that the process did not get to have none. */
  private async runOnce(
    context: StepContext,
    request: FilesRequest,
    deadlineMs?: number,
  ): Promise<Map<string, SuiteResult>> {
    const { files, trial } = request;
    const logFile = await scratchFile(context);
    const ran = await this.execute(context, request, { env: trial && trialEnv(trial, logFile), deadlineMs });
    return withProcessResult(files, ran, trial && takeCoverageLog(logFile));
  }

  protected asWritten(): CommandRunner {
    const { project } = this;
    const command = project.check ? asCommand(project) : { ...project, args: [project.runner] };
    return new CommandRunner(command, this.snapshot, this.copyName);
  }
}

/** A control run has no mutant either, but it has a mutant's limits. */
function isMeasuring({ mutant, hitLimit, only }: Trial): boolean {
  return mutant === undefined && hitLimit === undefined && only === undefined;
}

function hasHit({ coverage }: SuiteResult, id: string): boolean {
  return [coverage?.outside ?? {}, ...Object.values(coverage?.byTest ?? {})].some((hits) => id in hits);
}

function isBetter(result: SuiteResult, than: SuiteResult | undefined): boolean {
  return !result.error && (!than || than.error !== undefined || failedTests(result).size < failedTests(than).size);
}
