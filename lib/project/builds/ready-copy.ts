import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { inShell } from '../checks/script-env.js';
import type { Check } from '../checks/types.js';

/** The root of a private copy in which a check can run: what it needs has been built and generated there. */
export async function readyCopy(
  context: StepContext,
  snapshot: Snapshot,
  { before }: Pick<Check, 'dir' | 'kind' | 'before'>,
  name?: string,
): Promise<string> {
  const copy = await snapshot.checkout(name);
  for (const { id, text, dir, env } of before) {
    await context.shared(`built ${copy} ${id}`, () => context.exec(inShell(text), { cwd: `${copy}/${dir}`, env }));
  }
  return copy;
}
