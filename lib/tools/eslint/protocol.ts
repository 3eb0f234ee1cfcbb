import type { Candidate } from '../linting/types.js';

export interface EslintSetup {
  /** The absolute paths of the private copy and of the ESLint to load. */
  copy: string;
  eslintDir: string;
  options: string[];
  extensions?: string[];
  /** No script says which files are meant. */
  isImplied: boolean;
}

/** A file, and the operand of the call that reaches it. */
export interface Reached extends Candidate {
  by: 'file' | 'folder' | 'glob';
  /** The repository path of the folder in which ESLint would start to look for it. */
  from: string;
  /** The changed files that it depends on declare what they did in the base. */
  hasSameTypes?: boolean;
}
