import { hash } from '../../basics/hash.js';
import type { StepContext } from '../../step-context.js';
import { StoredMap } from './stored-map.js';

const MAX_ANSWERS = 50;

/**
 * What a tool says about the base, remembered by the base's tree, the tools and `question`. An agent asks the same
 * after each edit, and a project that is red at its base asks on every run.
 */
export async function rememberBase<T>(context: StepContext, question: unknown, ask: () => Promise<T>): Promise<T> {
  const answers = await context.shared('base answers', async () =>
    StoredMap.open<unknown>(context, 'base-answers', [context.base.id, await context.toolsFingerprint()]),
  );
  const key = hash(question);
  const known = answers.get(key) as T | undefined;
  if (known !== undefined) return known;
  const answer = await ask();
  answers.set(key, answer);
  answers.save(MAX_ANSWERS);
  return answer;
}
