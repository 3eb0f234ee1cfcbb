import fs from 'node:fs';
import { takeCoverageLog } from '../../testing/coverage-log.js';
import type { Suite, SuiteResult, Trial } from '../../testing/types.js';
import { withUnhandled } from './read-vitest-file.js';
import { receive, send, type TrialAnswer } from './trial-channel.js';
import type { VitestError } from './vitest-api.js';

export interface TrialHost {
  channel: string;
  /** Has vitest run a suite in a new process, and gives what vitest makes of it once that process ends. */
  start(suite: Suite): Promise<SuiteResult>;
  /** The errors outside any test since the last call. */
  takeUnhandled(): VitestError[];
}

const OWN_ENVIRONMENT = /@(?:vitest|jest)-environment/;

/** One of vitest's test processes, kept waiting between runs. Only its first run is fully isolated. */
export class TrialProcess {
  private running: Promise<SuiteResult> | undefined;
  private hasEnded = false;
  private fitFor: TrialAnswer['fitFor'] = 'nothing';
  private last: Suite | undefined;
  private firstRunMs = 0;

  constructor(private readonly host: TrialHost) {}

  suits({ file = '', variant }: Suite): boolean {
    if (this.hasEnded || this.fitFor === 'nothing' || variant !== this.last?.variant) return false;
    if (file === this.last.file) return true;
    return this.fitFor === 'any-file' && !OWN_ENVIRONMENT.test(fs.readFileSync(file, 'utf8'));
  }

  async runFirst(suite: Suite, trial: Trial): Promise<SuiteResult> {
    this.running = this.host.start(suite).finally(() => (this.hasEnded = true));
    this.running.catch(() => {});
    return (await this.runNext(suite, trial)) ?? this.running;
  }

  /** Undefined if the process ended instead: it crashed, or this vitest cannot be handed a further file. */
  async runNext(suite: Suite, trial: Trial): Promise<SuiteResult | undefined> {
    const { channel } = this.host;
    const started = performance.now();
    send(`${channel}.request`, { file: suite.file, trial });
    const answer = await receive<TrialAnswer>(`${channel}.answer`, () => this.hasEnded);
    const inChildren = takeCoverageLog(`${channel}.log`);
    if (!answer) return undefined;

    const { fitFor, ...result } = answer;
    // Once a run has left something behind, no later run makes the process clean again.
    this.fitFor = this.last && this.fitFor === 'same-file' && fitFor === 'any-file' ? 'same-file' : fitFor;
    this.last = suite;
    if (result.coverage) Object.assign(result.coverage.outside, inChildren);
    // Deadlines are set from this, and must allow for a process that has to start.
    const durationMs = Math.max(performance.now() - started, this.firstRunMs);
    this.firstRunMs ||= durationMs;
    return { ...withUnhandled(result, this.host.takeUnhandled()), durationMs };
  }

  async end(): Promise<void> {
    if (this.running && !this.hasEnded) send(`${this.host.channel}.request`, { trial: {} });
    await this.running?.catch(() => {});
    fs.rmSync(`${this.host.channel}.request`, { force: true });
  }
}
