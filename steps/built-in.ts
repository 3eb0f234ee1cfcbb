import type { BuiltInSteps } from '../lib/internal.js';
import type { Config, Step } from '../lib/step-api.js';
import * as steps from './index.js';

type MutationOptions = ConstructorParameters<typeof steps.MutationStep>[0];

export function builtInSteps(mutation?: MutationOptions): BuiltInSteps {
  return { list: (config) => defaultSteps(config, mutation), leftOutBy };
}

/** Cheapest first. */
function defaultSteps(config: Config, mutation?: MutationOptions): Step[] {
  return [
    new steps.SyntaxStep(),
    new steps.SuppressionsStep(),
    new steps.TamperingStep(),
    new steps.ConstraintsStep(),
    new steps.RulesStep(),
    new steps.BoundariesStep(),
    new steps.DeadCodeStep(),
    new steps.OxlintStep(),
    new steps.BiomeStep(),
    new steps.EslintStep(),
    new steps.TypesStep(),
    new steps.TestsStep(),
    new steps.ScriptsStep(),
    new steps.MutationStep(mutation),
    ...(config.commands ?? []).map((command) => new steps.CommandStep(command)),
  ];
}

/** Why `loop` or `mutate` does not run a step. */
function leftOutBy(command: string | undefined, step: string): string | undefined {
  if (command === 'loop' && step === 'mutation') return 'loop leaves this to `verify mutate`';
  if (command === 'mutate' && step !== 'mutation') return 'mutate runs only mutation';
  return undefined;
}
