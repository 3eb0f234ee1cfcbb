// What is known of programs that have no adapter. One that is not here runs as written all the same.
import type { CheckKind, Command } from './types.js';

const KINDS: [CheckKind, RegExp][] = [
  ['format', /^(?:prettier|dprint|oxfmt|biome format)\b/],
  [
    'lint',
    /^(?:eslint|oxlint|biome|xo|(?:semi|ts-)?standard|tslint|jshint|stylelint|markdownlint|cspell|knip|publint)\b/,
  ],
  ['lint', /^(?:next|ng|expo|vue-cli-service) lint\b/],
  ['types', /^(?:tsc|tsgo|vue-tsc|svelte-check|astro check|nux[it] typecheck|tsd|tstyche|attw|flow)(?: |$)/],
  ['tests', /^(?:_?mocha|ava|tap|tape|uvu|jasmine|karma|qunit|borp|wtr|web-test-runner|ng test)(?: |$)/],
  ['build', /^(?:babel|swc|esbuild|rollup|rolldown|webpack|tsup|tsdown|tshy|unbuild|microbundle|bunchee)(?: |$)/],
  ['build', /^(?:rimraf|rm|del|mkdirp?|cp|cpy|shx)(?: |$)|^\S+ (?:build|generate|typegen|sync|prepare)(?: |$)/],
];
const NOT_RUN: [why: string, RegExp][] = [
  [
    'it needs a browser or a server',
    /^(?:playwright|cypress|wdio|testcafe|nightwatch|protractor|detox|start-server-and-test|start-test|server-test|test-storybook|ng e2e|docker|docker-compose)(?: |$)/,
  ],
  [
    'it deploys or publishes',
    /^(?:semantic-release|gh-pages|vercel|chromatic|git push|\S+ (?:run )?(?:deploy|publish))(?: |$)/,
  ],
  [
    'it installs packages or asks a registry',
    /^(?:(?:npm|pnpm|yarn|bun) (?:i|ci|install|audit|outdated)|ncu|snyk)(?: |$)/,
  ],
  ['it watches and never ends', /^(?:nodemon|onchange|chokidar|watch|\S+ (?:dev|serve))(?: |$)/],
];
/** These print, upload coverage or call this gate. */
const NO_VERDICT = /^(?:echo|printf|true|exit|:|open|codecov|coveralls|verify|verifybuild|lint-staged|lefthook|husky)$/;
const FIXING_FLAG = /^--(?:fix(?:-[a-z-]+)?(?:=.*)?|write|apply(?:-unsafe)?|unsafe)$/;

export function kindOfProgram(command: Command): CheckKind | undefined {
  return KINDS.find(([, pattern]) => pattern.test(wordsOf(command)))?.[0];
}

/** A test runner's adapter leaves out `--watch`, since many `test` scripts have it. */
export function whyNotRun(command: Command, kind: CheckKind | undefined): string | undefined {
  const watches =
    kind !== 'tests' && command.args.some((arg) => arg === '--watch' || `${command.program} ${arg}` === 'tsc -w');
  // To a checker or a test runner, `dev` or `deploy` is a folder.
  const words = kind === undefined || kind === 'build' ? [wordsOf(command)] : [];
  const lines = command.program === 'concurrently' ? command.args : words;
  return watches
    ? 'it watches and never ends'
    : NOT_RUN.find(([, pattern]) => lines.some((line) => pattern.test(line)))?.[0];
}

export function hasNoVerdict({ program }: Command): boolean {
  return NO_VERDICT.test(program);
}

/** A framework's own command, which is run for the checks that need it and is no check itself. */
export function generatesTypes(command: Command): boolean {
  return /^(?:(?:next|react-router) typegen|(?:svelte-kit|astro) sync|nux[it] prepare)$/.test(wordsOf(command));
}

export function mayEmit({ program, args }: Command): boolean {
  return /^(?:vue-)?ts(?:c|go)$/.test(program) && !args.includes('--noEmit');
}

export function measuresCoverage({ measuredBy, args }: Command): boolean {
  return (
    measuredBy !== undefined || args.some((arg) => /^--(?:experimental-test-)?(?:coverage|collectCoverage)\b/.test(arg))
  );
}

/** Prettier that only writes fails on no layout. */
export function onlyFormats({ program, args }: Command): boolean {
  return program === 'prettier' && !args.some((arg) => /^(?:-[cl]|--check|--list-different)$/.test(arg));
}

/** The command as a pure check. A fix would pass in the copy, and the commit would keep the problem. */
export function withoutFixing<T extends Command>(command: T): T {
  const { program, args } = command;
  const isPrettier = program === 'prettier';
  const replacement = (arg: string, at: number): string[] => {
    if (isPrettier && /^(?:-w|--write)$/.test(arg)) return onlyFormats(command) ? ['--check'] : [];
    return FIXING_FLAG.test(arg) || args[at - 1] === '--fix-type' ? [] : [arg];
  };
  const fixing = args.flatMap((arg, at) =>
    replacement(arg, at)[0] === arg ? [] : [{ arg, by: replacement(arg, at) }],
  );
  const rewrite = (text: string, { arg, by }: (typeof fixing)[number]): string =>
    `${text} `.replace(` ${arg} `, ['', ...by, ''].join(' ')).trimEnd();
  return { ...command, args: args.flatMap(replacement), text: fixing.reduce(rewrite, command.text) };
}

function wordsOf({ program, args }: Command): string {
  return [program, ...args.slice(0, 2)].join(' ');
}
