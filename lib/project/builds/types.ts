import type { Check } from '../checks/types.js';

/** As much of a check as its caller has. */
export type Needy = Pick<Check, 'dir' | 'kind' | 'before'> &
  Partial<Check> & {
    /** The files that the check starts from, where its caller knows them. */
    roots?: readonly string[];
  };

export interface BuildCommand {
  /** For a shell. */
  text: string;
  dir: string;
  env: Record<string, string>;
  /** Another step reports its failure, so the commands after it run all the same. */
  mayFail?: boolean;
}

/** How to make some output. It holds nothing of one tree, so the base can be built by it too. */
export interface Recipe {
  /** Also its name for a person. */
  id: string;
  /** The folder of its package. */
  dir: string;
  commands: BuildCommand[];
  /** Paths that it is declared to write. Nothing older may stay there. */
  outputs: string[];
  /** `package`: a package's own build. `types`: a framework's generator. `before`: what a check's script runs first. */
  role: 'package' | 'task' | 'types' | 'before';
  /** Tools run without its output, so a failure that the base has too stops nothing. */
  isOptional?: boolean;
  /** The script that holds it, for what a task runner would run first. */
  task?: string;
}

export interface ProductFile {
  /** A hash of the content, and its name in the store. */
  id: string;
  mode: number;
  /** The text names the copy in which it was built. */
  hasPath?: boolean;
  /** Where it leads, for a symbolic link. */
  link?: string;
}

/** What running a recipe gave. */
export interface Product {
  /** The folder that holds the contents. */
  store: string;
  builtIn: string;
  files: Record<string, ProductFile>;
  failure?: { text: string; dir: string; output: string };
}
