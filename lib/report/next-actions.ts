import type { Config } from '../policy/config/types.js';
import type { RunOptions } from '../running/types.js';
import { commandLine } from './command-line.js';
import type { NextAction, Scope, StepReport } from './types.js';
import { crashed } from './verdict.js';

/** Steps whose findings tempt an agent to cheat, and may need a person's judgement. */
const GUARDS = ['suppressions', 'tampering', 'constraints', 'rules', 'boundaries', 'mutation'];
// The bounded report would cut a longer list, and a cut command does not run.
const MAX_ONLY_CHARACTERS = 160;

/** What to run next, most urgent first. */
export function nextActions(
  options: RunOptions,
  steps: readonly StepReport[],
  scope: Scope,
  config: Config,
): NextAction[] {
  const { command, staged, since } = options;
  const rerun = (overrides: RunOptions): string => `npx ${commandLine({ staged, since, ...overrides })}`;
  const failed = steps.filter(({ status }) => status === 'failure');
  const deferred = steps.filter((step) => step.deferred);
  const actions: NextAction[] = [];

  if (failed.length > 0) {
    const only = onlyThese(failed);
    const narrowest: RunOptions =
      command === 'gate' ? { command, only } : only?.join() === 'mutation' ? { command: 'mutate' } : { only };
    const fix = failed.some(crashed) ? 'Repair the tool as its hint says' : 'Fix the findings';
    const description = `${fix}${staged ? ', `git add` the fix' : ''}, then re-check with this.`;
    actions.push({ command: rerun(narrowest), description });
  }
  actions.push(...waiverActions(failed, config));
  if (deferred.length > 0) {
    const later = options.hook && failed.length === 0 ? ' The push will run what is left, or run it now.' : '';
    const description = `Not checked yet, for lack of time: ${deferred.map(({ name }) => name).join(', ')}.${later}`;
    // Once the commit is made, nothing is staged.
    const scoped = later && scope.base ? { staged: false, since: scope.base.slice(0, 12) } : {};
    actions.push({ command: rerun({ ...scoped, only: onlyThese(deferred) }), description });
  }
  if (command === 'loop' && failed.length === 0) {
    actions.push({ command: rerun({ command: 'mutate' }), description: 'Check that the tests prove the change.' });
  }
  if (actions.length === 0 && scope.files === 0 && command !== 'gate' && since === undefined) {
    actions.push(
      staged
        ? { command: 'npx verify', description: 'Nothing is staged. This checks the working tree.' }
        : { command: 'npx verify gate', description: 'Nothing has changed since HEAD. This checks the whole branch.' },
    );
  }
  return actions;
}

/** At most two: one for the steps that need a person, and one for those that do not. */
function waiverActions(failed: readonly StepReport[], { waivers }: Config): NextAction[] {
  const isSelfService = ({ name }: StepReport): boolean => waivers?.selfService?.includes(name) ?? false;
  const guards = failed.filter((step) => GUARDS.includes(step.name) && !crashed(step) && step.findings?.length);
  return [guards.find((step) => !isSelfService(step)), guards.find(isSelfService)].flatMap((step) => {
    if (!step) return [];
    const description = isSelfService(step)
      ? `Only if a ${step.name} finding cannot be fixed: waive it, and say why.`
      : `If a ${step.name} finding cannot be fixed, do not work round it: stop and ask a person, who can run this.`;
    return { command: `npx verify waive ${step.findings?.[0]?.id} --reason "..."`, description };
  });
}

function onlyThese(steps: readonly StepReport[]): string[] | undefined {
  const names = steps.map(({ name }) => name);
  return names.join().length <= MAX_ONLY_CHARACTERS ? names : undefined;
}
