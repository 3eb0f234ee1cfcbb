import { readFlags, type Flag } from '../../testing/read-flags.js';

const TAKES_VALUE =
  /^(?:-c|--(?:configuration|project|include|exclude|filter|browsers|runner|runner-config|karma-config|ts-config|build-target|setup-files|providers-file|reporters|output-file|coverage-\w+))$/;
const SWITCH = /^--(?:no-)?(?:watch|progress|quiet|headless|isolate|splitting|source-map|(?:code-)?coverage)$/;
/** The runner sets these itself. */
const REPLACED = /^--(?:no-)?(?:watch|reporters|output-file|coverage.*)$/;

export interface NgArgs {
  flags: Flag[];
  /** The Angular project that it names. */
  project: string | undefined;
  unknown: string | undefined;
}

/** Reads the arguments of `ng`, which begin with `test`. */
export function readNgArgs(args: readonly string[]): NgArgs {
  const takesValue = (name: string, next: string): boolean =>
    TAKES_VALUE.test(name) ? !next.startsWith('-') : /^(?:true|false)$/.test(next);
  const { flags, operands } = readFlags(args.slice(1), takesValue);
  return {
    flags: flags.filter(({ name }) => !REPLACED.test(name)),
    project: operands[0] ?? flags.find(({ name }) => name === '--project')?.value,
    unknown: flags.find(({ name }) => !TAKES_VALUE.test(name) && !SWITCH.test(name))?.name ?? operands[1],
  };
}
