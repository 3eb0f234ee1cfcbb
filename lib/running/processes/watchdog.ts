import { Worker } from 'node:worker_threads';
import { workerFile } from '../../basics/worker-file.js';

export const BEAT_MS = 250;

/**
 * Breaks into this thread if it stays blocked for `limitMs`. Timers cannot end a step that spins in a loop or waits
 * on a synchronous child. Returns the function that stops watching.
 */
export function startWatchdog(limitMs: number): () => void {
  const beats = new Int32Array(new SharedArrayBuffer(4));
  const timer = setInterval(() => Atomics.add(beats, 0, 1), BEAT_MS).unref();
  const options = { workerData: { beats, limitMs }, execArgv: [] };
  const thread = new Worker(workerFile('watchdog'), options).on('error', () => {});
  thread.unref();
  return () => {
    clearInterval(timer);
    void thread.terminate();
  };
}
