import { VerifyError } from '../lib/verify-error.js';
import { onInterrupt } from './on-interrupt.js';

/**
 * Runs `work` so that users' steps cannot spoil the report: what they print goes to stderr, and a stray exception
 * or a signal aborts the run in good order.
 */
export async function containSteps<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const { write } = process.stdout;
  const onStray = (error: unknown): void => {
    const cause = (error as Error | undefined)?.message ?? String(error);
    stop.abort(new VerifyError(`A step threw outside its run(): ${cause}`, 'Await all that your steps start.'));
  };

  process.stdout.write = process.stderr.write.bind(process.stderr);
  onInterrupt(() => stop.abort(new VerifyError('The run was interrupted.', 'Nothing was changed; run it again.')));
  process.on('uncaughtException', onStray);
  try {
    return await work(stop.signal);
  } finally {
    process.stdout.write = write;
  }
}
