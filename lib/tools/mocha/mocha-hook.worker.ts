// Mocha's own command line loads this with --require. It narrows the run to some files, and records their results.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { COVERAGE_VARIABLE } from '../../testing/probe.js';
import { SideEffects } from '../../testing/side-effects.js';
import type { MochaModule, MochaRun } from './mocha-api.js';
import { MochaResults } from './mocha-results.js';
import { REQUEST_VARIABLE, type MochaReport, type MochaRequest } from './protocol.js';

/** Time for late errors to show. What keeps the process alive after that may be for a file that did not run to close. */
const LINGER_MS = 500;

// Tests may replace any of these.
const { writeFileSync } = fs;
const { setTimeout } = globalThis;
const exit = process.exit.bind(process);

const requestFile = process.env[REQUEST_VARIABLE];
// A mocha that a test starts is not to be steered.
Reflect.deleteProperty(process.env, REQUEST_VARIABLE);
if (requestFile) steer(JSON.parse(fs.readFileSync(requestFile, 'utf8')) as MochaRequest);

function steer(request: MochaRequest): void {
  const loaded = createRequire(import.meta.url)(request.mochaDir) as MochaModule & { default?: MochaModule };
  const { prototype: mocha, Suite } = loaded.default ?? loaded;
  const { loadFilesAsync, run } = mocha;
  const { addTest } = Suite.prototype;
  const results = new MochaResults(request);
  const caches = [path.join(os.tmpdir(), 'tsx-'), path.resolve('node_modules', '.cache')];
  const sideEffects = new SideEffects([process.env[COVERAGE_VARIABLE] ?? '\0', ...caches]);

  mocha.loadFilesAsync = async function () {
    const wanted = new Set([...request.files, ...request.company]);
    const files = [...new Set(this.files)].filter((file) => wanted.has(file));
    this.bail(false);
    this.options.failZero = false;
    for (const file of files) {
      this.files = [file];
      results.current = file;
      await loadFilesAsync.call(this).catch((error: unknown) => results.failFile(file, error));
    }
    // A `describe` that throws stays open, and would swallow the files after it.
    if (results.hasStopped) exit(1);
    this.files = files;
    results.plan(this.suite);
  };
  mocha.run = function (done) {
    // Mocha calls a reporter with `new`, which an arrow function would refuse.
    this.reporter(function (started: MochaRun) {
      results.listen(started);
    });
    return run.call(this, (failures) => {
      setTimeout(exit, results.hasStopped ? 0 : LINGER_MS).unref();
      done(failures);
    });
  };
  Suite.prototype.addTest = function (test) {
    results.declare(test);
    return addTest.call(this, test);
  };

  process.on('uncaughtExceptionMonitor', (error) => results.crash(error));
  process.on('exit', () => {
    const hasSideEffects = sideEffects.seen;
    writeFileSync(request.resultFile, JSON.stringify({ ...results.report(), hasSideEffects } satisfies MochaReport));
  });
}
