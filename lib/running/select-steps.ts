import type { Config } from '../policy/config/types.js';
import type { Step } from '../step.js';
import { VerifyError } from '../verify-error.js';
import type { RunOptions } from './types.js';

export interface PlannedStep {
  step: Step;
  /** Why it does not run. */
  leftOut: string | undefined;
}

/** Decides which steps run. `leftOutByCommand` holds the reasons of commands that run only some. */
export async function selectSteps(
  steps: readonly Step[],
  config: Config,
  { only, skip, shard }: RunOptions,
  leftOutByCommand: (name: string) => string | undefined,
): Promise<PlannedStep[]> {
  checkSteps(steps);
  const names = steps.map(({ name }) => name);
  const unknown = [...(only ?? []), ...(skip ?? [])].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const likely = (await import('fastest-levenshtein')).closest(unknown, names);
    const message = `There is no step named "${unknown}". Did you mean "${likely}"?`;
    throw new VerifyError(message, `The steps are ${names.join(', ')}.`);
  }
  const reason = ({ name, shardable }: Step): string | undefined => {
    if (only && !only.includes(name)) return 'left out by --only';
    if (skip?.includes(name)) return 'left out by --skip';
    if (isOff(name, config)) return 'switched off by "severity" in verify.config.json';
    if (shard && shard.index > 1 && !shardable) return 'runs in shard 1';
    return leftOutByCommand(name);
  };
  return steps.map((step) => ({ step, leftOut: reason(step) }));
}

function isOff(name: string, { severity = {} }: Config): boolean {
  const ruleIsOn = Object.entries(severity).some(([key, level]) => key.startsWith(`${name}/`) && level !== 'off');
  return severity[name] === 'off' && !ruleIsOn;
}

function checkSteps(steps: readonly Step[]): void {
  const byName = new Map<string, Step>();
  for (const step of steps) {
    if (typeof step?.name !== 'string' || step.name === '' || typeof step.run !== 'function') {
      const hint = 'Pass an instance of a class that extends Step, with a `name` and a `run` method.';
      throw new VerifyError(`${step?.constructor?.name ?? String(step)} is not a usable step.`, hint);
    }
    if (byName.has(step.name)) throw new VerifyError(`Two steps are named "${step.name}".`, 'Rename one of them.');
    byName.set(step.name, step);
  }
  const visit = (name: string, chain: readonly string[]): void => {
    if (chain.includes(name)) {
      const message = `Steps depend on each other: ${[...chain, name].join(' -> ')}.`;
      throw new VerifyError(message, 'Remove one of these from its `dependsOn`.');
    }
    for (const dependency of byName.get(name)?.dependsOn ?? []) visit(dependency, [...chain, name]);
  };
  for (const name of byName.keys()) visit(name, []);
}
