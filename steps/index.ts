import type { BuiltInSteps } from '../lib/internal.js';
import type { Config, Step } from '../lib/step-api.js';
import { BoundariesStep } from './boundaries/index.js';
import { CommandStep } from './command/index.js';
import { ConstraintsStep } from './constraints/index.js';
import { DeadCodeStep } from './dead-code/index.js';
import { BiomeStep, EslintStep, OxlintStep } from './lint/index.js';
import { MutationStep, type MutationOptions } from './mutation/index.js';
import { RulesStep } from './rules/index.js';
import { ScriptsStep } from './scripts/index.js';
import { SuppressionsStep } from './suppressions/index.js';
import { SyntaxStep } from './syntax/index.js';
import { TamperingStep } from './tampering/index.js';
import { TestsStep } from './tests/index.js';
import { TypesStep } from './types/index.js';

export {
  BiomeStep,
  BoundariesStep,
  CommandStep,
  ConstraintsStep,
  DeadCodeStep,
  EslintStep,
  MutationStep,
  type MutationOptions,
  OxlintStep,
  RulesStep,
  ScriptsStep,
  SuppressionsStep,
  SyntaxStep,
  TamperingStep,
  TestsStep,
  TypesStep,
};

/** @internal */
export function builtInSteps(mutation?: MutationOptions): BuiltInSteps {
  return { list: (config) => defaultSteps(config, mutation), leftOutBy };
}

/** Cheapest first. */
function defaultSteps(config: Config, mutation?: MutationOptions): Step[] {
  return [
    new SyntaxStep(),
    new SuppressionsStep(),
    new TamperingStep(),
    new ConstraintsStep(),
    new RulesStep(),
    new BoundariesStep(),
    new DeadCodeStep(),
    new OxlintStep(),
    new BiomeStep(),
    new EslintStep(),
    new TypesStep(),
    new TestsStep(),
    new ScriptsStep(),
    new MutationStep(mutation),
    ...(config.commands ?? []).map((command) => new CommandStep(command)),
  ];
}

/** Why `loop` or `mutate` does not run a step. */
function leftOutBy(command: string | undefined, step: string): string | undefined {
  if (command === 'loop' && step === 'mutation') return 'loop leaves this to `verify mutate`';
  if (command === 'mutate' && step !== 'mutation') return 'mutate runs only mutation';
  return undefined;
}
