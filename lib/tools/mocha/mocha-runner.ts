import fs from 'node:fs';
import path from 'node:path';
import { joinPath } from '../../basics/repository-paths.js';
import { workerFile } from '../../basics/worker-file.js';
import { requireInstalled, type InstalledPackage } from '../../project/installed-package.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { takeFile } from '../../testing/coverage-log.js';
import { couldNotStart, processFailure, scratchFile } from '../../testing/runner-support.js';
import { AS_WRITTEN, SharedProcessRunner } from '../../testing/shared-process/shared-process-runner.js';
import type { FilesReport, FilesRequest, Launch } from '../../testing/shared-process/types.js';
import type { Listing } from '../../testing/types.js';
import { REQUEST_VARIABLE, type MochaOptions, type MochaReport, type MochaRequest } from './protocol.js';

/** The first whose command line loads files in a way that can be narrowed. */
const OLDEST = 8;
const DECLARES_TESTS = /\b(?:describe|context|suite|it|specify|test)(?:\.\w+)?\s*\(/;
/** Outside any `describe`, a hook runs around the tests of every file. */
const ROOT_HOOK = /^(?:before|after|beforeEach|afterEach|setup|teardown|suiteSetup|suiteTeardown)\s*\(/m;

/** Mocha's own command line, with a hook that narrows it to some of its files. */
export class MochaRunner extends SharedProcessRunner {
  protected readonly soloTrials = 3;

  protected async listFiles(context: StepContext): Promise<Listing> {
    const { dir, args, check } = this.project;
    const [copy, mocha, tracked] = await Promise.all([this.copy(context), this.mocha(context), this.snapshot.files()]);
    if (mocha.major < OLDEST) return AS_WRITTEN;
    const { cwd } = copy;
    const worker = context.startWorker(workerFile('mocha-options'), {
      cwd,
      env: this.project.env,
      keep: `mocha ${cwd}`,
    });
    const options = await worker
      .call<MochaOptions>('readOptions', mocha.dir, args)
      .catch(couldNotStart('mocha'))
      .finally(() => worker.release());

    const specs = options.specs.map((file) => copy.relative(file));
    // Nothing tells which of the tests that a build writes a change reaches.
    const isBuilt =
      specs.some((file) => !tracked.has(file)) && (check?.before.length || !specs.some((file) => tracked.has(file)));
    if (options.needsWholeRun || isBuilt) return AS_WRITTEN;
    const graph = await this.snapshot.imports();
    const setsUp = async (file: string, at: number): Promise<boolean> => {
      const text = (await this.snapshot.read(file)) ?? '';
      const isScript = !DECLARES_TESTS.test(text) && graph.importersOf(file).length === 0;
      return tracked.has(file) && (at < options.first.length || isScript || ROOT_HOOK.test(text));
    };
    const isSetup = await Promise.all(specs.map(setsUp));
    const from = joinPath(dir, 'package.json');
    const preloads = options.preloads.flatMap(
      (name) => graph.resolve(`./${name}`, from) ?? graph.resolve(name, from) ?? [],
    );
    return {
      suites: specs.map((file) => ({ file, variant: '' })),
      setupFiles: [...preloads, ...specs.filter((_, at) => isSetup[at])],
    };
  }

  protected async launch(context: StepContext, { files, company, trial }: FilesRequest): Promise<Launch> {
    const [copy, mocha, { setupFiles }, requestFile, resultFile] = await Promise.all([
      this.copy(context),
      this.mocha(context),
      this.list(context),
      scratchFile(context),
      scratchFile(context),
    ]);
    const request: MochaRequest = {
      mochaDir: mocha.dir,
      resultFile,
      files: files.map((file) => copy.absolute(file)),
      company: [...setupFiles, ...company].map((file) => copy.absolute(file)),
      trial,
    };
    fs.writeFileSync(requestFile, JSON.stringify(request));
    const bin = ['mocha.js', 'mocha'].map((name) => path.join(mocha.dir, 'bin', name)).find(fs.existsSync) ?? '';
    const { nodeArgs, args } = this.project;
    const hook = ['--require', workerFile('mocha-hook')];
    const read = (ended: ExecResult): FilesReport => {
      const written = takeFile(resultFile);
      const report = written === undefined ? undefined : (JSON.parse(written) as MochaReport);
      const results = Object.entries(report?.files ?? {});
      const files = new Map(results.map(([file, result]) => [copy.relative(file), result]));
      if (report && files.size > 0) {
        // A global teardown or a listener for the process's exit may have the last word.
        const late = ended.exitCode === 0 || report.explainsExit ? undefined : processFailure('mocha', ended);
        return { files, error: report.error ?? late, hasSideEffects: report.hasSideEffects };
      }
      // When a --require or a global fixture fails, mocha prints why and exits.
      const error = (ended.exitCode === 0 && report?.error) || processFailure('mocha', ended);
      return { files, error, failsAll: report !== undefined };
    };
    return {
      argv: [process.execPath, ...nodeArgs, bin, ...hook, ...args, '--no-watch', '--no-parallel'],
      env: { [REQUEST_VARIABLE]: requestFile },
      read,
    };
  }

  private async mocha(context: StepContext): Promise<InstalledPackage> {
    return requireInstalled('mocha', (await this.copy(context)).cwd, this.project.dir);
  }
}
