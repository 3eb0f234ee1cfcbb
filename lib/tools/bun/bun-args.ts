import { readFlags } from '../../testing/read-flags.js';

const TAKES_VALUE =
  /^(?:-[rtd]|--(?:timeout|rerun-each|retry|seed|coverage-(?:reporter|dir)|test-name-pattern|reporter(?:-outfile)?|max-concurrency|path-ignore-patterns|preload|require|import|env-file|conditions|define|tsconfig-override|environment|globals))$/;
/** They choose how results are shown, or would hide one, write snapshots or never end. */
const DROPPED = /^(?:-u|--(?:update-snapshots|bail|watch|hot|dots|only-failures|reporter.*|coverage.*))$/;
const PLAIN =
  /^--(?:bun|smol|todo|only|concurrent|randomize|pass-with-no-tests|(?:no-)?isolate|parallel|no-orphans|no-env-file)$/;

export interface BunArgs {
  /** Those to pass on. */
  flags: string[];
  /** Paths, if they start with a dot or a slash, and otherwise parts of paths. */
  patterns: string[];
  preloads: string[];
  unknown: string | undefined;
}

/** Reads the arguments of `bun test`, which begin with `test` or with bun's own flags. */
export function readBunArgs(args: readonly string[]): BunArgs & { command: string | undefined } {
  const takesValue = (name: string, next: string): boolean =>
    TAKES_VALUE.test(name) || (name === '--bail' && /^\d+$/.test(next));
  const { flags, operands } = readFlags(args, takesValue);
  const [command, ...patterns] = operands;
  const unknown = flags.find(({ name }) => ![TAKES_VALUE, DROPPED, PLAIN].some((known) => known.test(name)));
  return {
    command,
    flags: flags.flatMap(({ name, words }) => (DROPPED.test(name) ? [] : words)),
    patterns,
    preloads: flags.flatMap(({ name, value = '' }) =>
      /^(?:-r|--preload|--require|--import)$/.test(name) ? value : [],
    ),
    unknown: unknown?.name ?? patterns.find((pattern) => /^(?:\.\.|\/)/.test(pattern)),
  };
}
