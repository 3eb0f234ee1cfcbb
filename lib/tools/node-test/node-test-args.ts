import path from 'node:path';
import { globMatcher } from '../../basics/glob-matcher.js';

const TAKES_VALUE =
  /^(?:-r|-C|--(?:require|import|loader|experimental-loader|conditions|env-file(?:-if-exists)?|disable-warning|test-(?:name-pattern|skip-pattern|reporter|reporter-destination|concurrency|timeout|coverage-(?:lines|branches|functions|include|exclude))))$/;
/** Flags of the parent process of `node --test`, whose work is done here. */
const DROPPED =
  /^--(?:test|watch|test-(?:reporter|reporter-destination|concurrency|update-snapshots|coverage-[\w-]+)|experimental-test-coverage)(?:=|$)/;
/** Flags that mean the same to the process of one test file. */
const PASSED_ON = new RegExp(
  `^--(?:${[
    'require|import|(?:experimental-)?loader|conditions|env-file(?:-if-exists)?|enable-source-maps|expose[-_]gc',
    'no-warnings|disable-warning|(?:no|throw|trace|pending)-deprecation|trace-(?:warnings|uncaught)',
    'max-old-space-size|stack-trace-limit|unhandled-rejections|preserve-symlinks|test-(?:name-pattern|skip-pattern|only)',
    'test-force-exit|(?:no-)?(?:experimental-)?(?:strip|transform)-types',
    '(?:no-)?experimental-(?:test-module-mocks|test-snapshots|vm-modules|sqlite|require-module|detect-module|import-meta-resolve|specifier-resolution|json-modules|websocket|webstorage)',
  ].join('|')})(?:=|$)`,
);
const PRELOADS = /^(?:-r|--require|--import)=(.*)$/;
/** Node's own rules for a folder: everything below `test`, and names such as a.test.js, a-test.js and test-a.js. */
const BY_DEFAULT = /(?:^|\/)(?:test\/.*|test|test-[^/]+|[^/]+[._-]test)\.[cm]?[jt]s$/;

export interface NodeTestArgs {
  flags: string[];
  patterns: string[];
  preloads: string[];
  serial: boolean;
}

/** After the name of a script, `--test` is that script's own flag. */
export function startsTestRunner(args: readonly string[]): boolean {
  return withValuesJoined(args).find((arg) => arg === '--test' || !arg.startsWith('-')) === '--test';
}

export function readNodeTestArgs(args: readonly string[]): NodeTestArgs {
  const all = withValuesJoined(args);
  return {
    flags: all.filter((arg) => arg.startsWith('-') && !DROPPED.test(arg)),
    patterns: all.filter((arg) => !arg.startsWith('-')).map((pattern) => path.posix.normalize(pattern)),
    preloads: all.flatMap((arg) => PRELOADS.exec(arg)?.[1] ?? []),
    serial: all.includes('--test-concurrency=1'),
  };
}

/** The first argument that running each file by itself would not honour. */
export function unknownNodeTestArg(args: readonly string[]): string | undefined {
  const { flags, patterns } = readNodeTestArgs(args);
  // Node takes all that follows the first file for files.
  const misplaced = withValuesJoined(args).find(
    (arg, at, all) => arg.startsWith('-') && all[at - 1]?.startsWith('-') === false,
  );
  return (
    misplaced ??
    flags.find((flag) => !PASSED_ON.test(flag)) ??
    patterns.find((pattern) => /^(?:\.\.|\/|!)/.test(pattern))
  );
}

/** The files, relative to the project, that `node --test` would run. */
export function nodeTestFiles(files: readonly string[], { patterns, flags }: NodeTestArgs): string[] {
  const runsTypeScript =
    Boolean(Reflect.get(process.features, 'typescript')) || flags.some((flag) => /tsx|ts-node|types|swc/.test(flag));
  const isFound = (file: string): boolean =>
    BY_DEFAULT.test(file) && !file.includes('node_modules/') && (runsTypeScript || !file.endsWith('ts'));
  if (patterns.length === 0 || patterns.includes('.')) return files.filter(isFound);
  const isNamed = globMatcher(patterns);
  const folders = patterns.filter((pattern) => !pattern.includes('*')).map((pattern) => pattern.replace(/\/?$/, '/'));
  return files.filter((file) => isNamed(file) && (isFound(file) || !folders.some((folder) => file.startsWith(folder))));
}

function withValuesJoined(args: readonly string[]): string[] {
  const all: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    const long = { '-r': '--require', '-C': '--conditions' }[arg] ?? arg;
    all.push(TAKES_VALUE.test(arg) ? `${long}=${args[++at]}` : arg);
  }
  return all;
}
