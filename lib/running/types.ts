import type { StepReport } from '../report/types.js';
import type { Shard } from '../step-context.js';
import type { Residence } from './daemon/residence.js';

export const COMMANDS = ['verify', 'loop', 'mutate', 'gate'] as const;
export type Command = (typeof COMMANDS)[number];

export type ProgressEvent =
  | { type: 'plan'; steps: readonly string[] }
  | { type: 'progress'; step: string; text: string }
  | { type: 'finish'; result: StepReport };

export interface RunOptions {
  /** Any folder of the repository. Default: the current one. */
  cwd?: string;
  /** Default: `verify`. */
  command?: Command;
  /** Judge what `git commit` would record, not the working tree. */
  staged?: boolean;
  /** Judge against the merge base with this ref, not HEAD. */
  since?: string;
  only?: readonly string[];
  skip?: readonly string[];
  /** Default: true, except in `gate`. */
  cache?: boolean;
  /** For `loop`. Default: 180. */
  budgetSeconds?: number;
  /** For `gate`. */
  shard?: Shard;
  /** Ends the run and its tools; the result then has an error. */
  signal?: AbortSignal;
  /** @internal Judge this commit against its first parent, or with `since` against that commit, or none if it is empty. It leaves no history. */
  commit?: string;
  /** @internal The commit hook's run, which stops at `budget.commit` and leaves the rest to the push. */
  hook?: boolean;
  /** @internal In the daemon, what earlier runs have kept. */
  residence?: Residence;
  /** @internal Nothing else runs in this process, so the run may break into a plugin that blocks it. */
  ownsProcess?: boolean;
  onProgress?: (event: ProgressEvent) => void;
}

/** @internal */
export function usesCache({ command, cache = true }: RunOptions): boolean {
  return cache && command !== 'gate';
}
