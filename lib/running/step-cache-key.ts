import { hash } from '../basics/hash.js';
import { remember } from '../basics/memo.js';
import { fileKind } from '../source/file-kind.js';
import type { StepContext } from '../step-context.js';
import type { Step } from '../step.js';
import type { Run } from './create-context.js';

/** Names everything that could change a step's result; undefined if that is not known. */
export async function stepCacheKey(step: Step, context: StepContext, run: Run): Promise<string | undefined> {
  if (!context.cache || (step.cacheBy !== 'change' && step.cacheBy !== 'code-and-tools')) return undefined;
  const { judgement } = run;
  const bases = judgement.views.map(({ base }) => base.id);
  const inputs =
    step.cacheBy === 'change'
      ? [judgement.tree.id, await context.task(), run.waivers.fingerprint]
      : [remember(run.shared, 'code-fingerprint', () => codeFingerprint(run)), await context.toolsFingerprint()];
  // A user's step can be edited between runs, and its text shows it. `run` may be inherited, or that of a plain object.
  const identity = [step.name, String(step.constructor), String(step.run), await step.cacheKey?.(context)];
  return `step-${hash(identity, bases, context.config, inputs)}`;
}

function codeFingerprint({ judgement }: Run): string {
  if (judgement.views.length > 1) return judgement.tree.id;
  const { files, ignored } = judgement.views[0].changes;
  const isCode = (path: string | undefined): boolean =>
    path !== undefined && fileKind(path) !== 'docs' && path !== '.verify/waivers.json';
  return hash([...files, ...ignored].filter(({ path, basePath }) => isCode(path) || isCode(basePath)));
}
