import type { Config, Snapshot } from '../../../lib/step-api.js';

/** A way in which a change loosens the gate, or may. */
export interface Loosening {
  /** False where the direction cannot be told. */
  readonly isCertain: boolean;
  readonly what: string;
  /** Text to look for in the file, for a line number. */
  readonly near?: string;
  /** It is about which tests run, which running them tells for certain. */
  readonly isGuess?: boolean;
}

export interface Sides {
  readonly base: Snapshot;
  readonly tree: Snapshot;
}

/** One changed file of settings. `path` is missing from `tree` if it was deleted, and from `base` if it is new. */
export interface Edit extends Sides {
  readonly config: Config;
  readonly path: string;
  readonly basePath: string;
}

export const loosens = (what: string, near?: string): Loosening => ({ isCertain: true, what, near });
export const mayLoosen = (what: string, near?: string): Loosening => ({ isCertain: false, what, near });
export const loosensIf = (isCertain: boolean, what: string, near?: string): Loosening => ({ isCertain, what, near });
