import type { Answer } from '../../lib/running/daemon/protocol.js';
import { killDescendants } from '../../lib/running/processes/kill-tree.js';
import type { RunOptions } from '../../lib/running/types.js';
import { containSteps } from '../contain-steps.js';
import { answerCheck } from './answer-check.js';

/** A run in this process, with nothing kept warm. */
export async function runHere(argv: string[], onProgress: RunOptions['onProgress']): Promise<Answer> {
  const outcome = await containSteps((signal) => answerCheck(argv, { signal, onProgress, ownsProcess: true }));
  // A step that was cut short may have started processes behind the context's back.
  if (outcome.exitCode === 2 || outcome.isUnclean) killDescendants(process.pid);
  return outcome;
}
