import { VerifyError } from '../verify-error.js';
import { COMMANDS, type RunOptions } from './types.js';

type Expectation = [description: string, holds: (value: unknown) => boolean];

const aTypeOf = (type: string): Expectation => [`a ${type}`, (value) => typeof value === type];
const NAMES: Expectation = [
  'a list of step names',
  (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
];
const EXPECTATIONS: Record<string, Expectation> = {
  cwd: aTypeOf('string'),
  command: [`one of ${COMMANDS.join(', ')}`, (value) => COMMANDS.some((name) => name === value)],
  staged: aTypeOf('boolean'),
  since: aTypeOf('string'),
  only: NAMES,
  skip: NAMES,
  cache: aTypeOf('boolean'),
  budgetSeconds: aTypeOf('number'),
  shard: ['{ index, count }', (value) => typeof value === 'object' && value !== null],
  steps: ['a list of at least one step', (value) => Array.isArray(value) && value.length > 0],
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  onProgress: aTypeOf('function'),
};

/** A caller in plain JavaScript has no compiler to catch a mistyped option, and would judge the wrong thing. */
export function checkOptionTypes(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(EXPECTATIONS, name)) {
      const hint = `The options are ${Object.keys(EXPECTATIONS).join(', ')}.`;
      throw new VerifyError(`VerifyBuild has no option named "${name}".`, hint);
    }
    const [description, holds] = EXPECTATIONS[name] as Expectation;
    if (value !== undefined && !holds(value)) {
      throw new VerifyError(`The option "${name}" must be ${description}.`, 'Correct it, or leave it out.');
    }
  }
}

/** Refuses combinations that would judge something other than what was asked for. */
export function checkOptions({ command, staged, since, only, skip, budgetSeconds, shard, hook }: RunOptions): void {
  if (hook && (!staged || command !== 'verify')) {
    throw new VerifyError('--hook belongs to the commit hook.', 'Run `npx verify --staged --hook`, or drop the flag.');
  }
  if (staged && since !== undefined) {
    throw new VerifyError('--staged and --since cannot be combined.', 'Use one of them.');
  }
  if (staged && command === 'gate') {
    throw new VerifyError('gate judges the working tree, so it takes no --staged.', 'Run `npx verify gate`.');
  }
  if (only?.length === 0) throw new VerifyError('--only names no step.', 'Name some, as in --only eslint,tests.');
  if (only?.every((name) => skip?.includes(name))) {
    throw new VerifyError('--skip leaves out every step that --only names.', 'Drop one of the two flags.');
  }
  if (budgetSeconds !== undefined && command !== 'loop') {
    throw new VerifyError('Only loop has a budget.', 'Run `npx verify loop --budget SECONDS`, or drop the flag.');
  }
  if (budgetSeconds !== undefined && !(budgetSeconds > 0)) {
    throw new VerifyError('--budget takes a number of seconds above 0.', 'For example, --budget 60.');
  }
  if (shard && command !== 'gate') {
    throw new VerifyError('Only gate can be sharded.', 'Run `npx verify gate --shard I/N`.');
  }
  if (shard && !(isShard(shard) && shard.index >= 1 && shard.index <= shard.count)) {
    throw new VerifyError('--shard takes I/N, with I from 1 to N.', 'For example, --shard 2/4.');
  }
}

/** Whether it has the form of a shard, so that a report can show it. */
export function isShard(shard: RunOptions['shard']): boolean {
  return shard !== undefined && Number.isInteger(shard.index) && Number.isInteger(shard.count);
}
