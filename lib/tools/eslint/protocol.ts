import type { ESLint } from 'eslint';
import type { Problem } from '../../change/new-problems.js';
import type { LintCall } from './lint-script.js';

/** A file to lint, if ESLint's configuration covers it. */
export interface Candidate {
  file: string;
  /** It is unchanged, so it matters only to rules that look into other files. */
  isImporter?: boolean;
  /** The lint script names it, by path or glob, so its extension does not matter. */
  isNamed?: boolean;
}

export interface LintRequest {
  /** The absolute paths of the private copy and of the ESLint to load. */
  copy: string;
  eslintDir: string;
  flat: boolean;
  call: LintCall;
  candidates: Candidate[];
}

/** What every version of ESLint can do. */
export type LintEngine = Pick<ESLint, 'calculateConfigForFile' | 'isPathIgnored' | 'lintFiles'>;

export interface LintProblem extends Problem {
  file: string;
  severity: 'error' | 'warning';
  fixable: boolean;
  /** ESLint's bulk suppressions cover it. */
  suppressed?: boolean;
}

export interface LintOutcome {
  linted: string[];
  problems: LintProblem[];
}

export const PARSE_ERROR = 'parse-error';
