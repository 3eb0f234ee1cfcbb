import { runInDaemon } from '../../lib/running/daemon/client.js';
import { startProgress } from '../progress/index.js';
import { onInterrupt } from '../on-interrupt.js';

/** `verify`, `verify loop`, `verify mutate` and `verify gate`: a thin client, which loads the rest only if it must. */
export async function run(argv: string[]): Promise<number> {
  const { onProgress, stop } = await startProgress();
  const interrupted = new AbortController();
  const forget = onInterrupt(() => interrupted.abort());
  const warm = argv.includes('gate')
    ? undefined
    : await runInDaemon(argv, process.cwd(), { onProgress, signal: interrupted.signal });
  forget();
  if (!warm && interrupted.signal.aborted) return 2;
  const answer = warm ?? (await (await import('../check/run-here.js')).runHere(argv, onProgress).finally(stop));
  stop();
  process.stdout.write(answer.stdout);
  if (answer.stderr) process.stderr.write(answer.stderr);
  return answer.exitCode;
}
