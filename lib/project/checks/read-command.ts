import { createRequire } from 'node:module';
import path from 'node:path';
import type shellQuote from 'shell-quote';
import { once } from '../../basics/memo.js';
import { orUndefined } from '../../basics/or-undefined.js';
import type { Command } from './types.js';

const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
const WRAPPERS = /^(?:cross-env|env|export|npx|pnpx|bunx|exec|time)$/;
/** Flags of those wrappers that change nothing about the command. */
const IDLE_FLAG = /^(?:--|-[ys]|--(?:yes|no|no-install|silent|offline|prefer-offline))$/;
const COVERAGE_TOOLS = /^(?:c8|nyc)$/;
const MEASURED = /^(?:jest|vitest|node|tsx|ts-node|_?mocha|ava|tape?|uvu|jasmine|npm|pnpm|yarn)$/;
const HARMLESS_REDIRECTION = /\s(?:2>&1|[12]?> ?\/dev\/null)(?=\s|$)/g;
/** Substitutions, defaults for variables, and variables that hold the path of the copy. */
export const FOR_A_SHELL = /`|\$(?:\(|\{\w*[^\w}]|[?@*#\d]|\{?(?:PWD|INIT_CWD|PROJECT_CWD|npm_execpath)\b)/;

const shell = once(() => createRequire(import.meta.url)('shell-quote') as typeof shellQuote);

export interface Surroundings {
  env: Readonly<Record<string, string>>;
  scripts: Readonly<Record<string, string>>;
  rootScripts: Surroundings['scripts'];
  /** What a shell would put in place of an unquoted glob. */
  expand(glob: string): string[];
}

/** The simple commands in one part of a script. If there are several, each needs the shell. */
export function readCommands(text: string, surroundings: Surroundings): Command[] {
  let isPlain = !FOR_A_SHELL.test(text);
  const values: string[] = [];
  const valueOf = (name: string): string => {
    values.push(surroundings.env[name] ?? process.env[name] ?? '');
    return values.at(-1) as string;
  };
  const lists: string[][] = [[]];
  for (const token of parseLeniently(text.replace(HARMLESS_REDIRECTION, ''), valueOf)) {
    if (typeof token === 'string') lists.at(-1)?.push(...(token === '' && values.includes('') ? [] : [token]));
    else if ('pattern' in token) lists.at(-1)?.push(...surroundings.expand(token.pattern));
    else if ('op' in token) {
      isPlain = false;
      lists.push([]);
    }
  }
  // The shell would split such a value into several arguments.
  const isSplit = (arg: string): boolean => values.some((value) => /\s/.test(value) && arg.includes(value));
  return lists
    .filter((words) => words.length > 0)
    .map((words) => ({ ...unwrap(words, surroundings), text }))
    .map((command) => (isPlain && !command.args.some(isSplit) ? command : { ...command, needsShell: true }));
}

export function quoted(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : shell().quote([word]))).join(' ');
}

export function bareName(word: string): string {
  return path.posix.basename(word.replaceAll('\\', '/')).replace(/\.(?:[cm]?js|cmd|exe)$/, '');
}

function parseLeniently(text: string, valueOf: (name: string) => string): shellQuote.ParseEntry[] {
  return orUndefined(() => shell().parse(text, valueOf)) ?? [...text.split(/\s+/), { op: ';' }];
}

function unwrap(words: readonly string[], surroundings: Surroundings): Omit<Command, 'text'> {
  const command: Omit<Command, 'text'> = { program: '', args: [], env: { ...surroundings.env }, nodeArgs: [] };
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string;
    const [, variable, value = ''] = ASSIGNMENT.exec(word) ?? [];
    const program = isOwnProgram(word) ? word : bareName(word);
    const args = words.slice(at + 1);
    const launcher = launcherLength(program, args, surroundings);
    const measured = COVERAGE_TOOLS.test(program) ? args.findIndex((arg) => MEASURED.test(bareName(arg))) : -1;
    if (variable !== undefined) command.env[variable] = value;
    else if (/^(?:-p|--package)$/.test(words[at - 1] ?? '')) continue;
    else if (launcher !== undefined) at += launcher;
    else if (measured !== -1) {
      command.measuredBy = program;
      command.needsShell ||= args.slice(0, measured).some((arg) => /^(?:-i|--require)\b/.test(arg)) || undefined;
      at += measured;
    } else if (word.startsWith('-')) command.needsShell ||= !IDLE_FLAG.test(word) || undefined;
    else if (!WRAPPERS.test(program))
      return { ...command, program, args, takenFrom: packageIn(word), ...throughNode(program, args) };
  }
  return command;
}

/** How many more words it takes a package manager to start an installed program; undefined if it starts none. */
function launcherLength(
  program: string,
  args: readonly string[],
  { scripts, rootScripts }: Surroundings,
): number | undefined {
  if (!/^(?:npm|pnpm|yarn|bun)$/.test(program)) return undefined;
  if (args[0] === (program === 'bun' ? 'x' : 'exec')) return 1;
  if (/^run (?:-T|--top-level) \w/.test(args.join(' ')))
    return Object.hasOwn(rootScripts, args[2] as string) ? undefined : 2;
  // Unlike npm, the others run an installed program when no script has its name.
  const skipped = args[0] === 'run' ? 1 : 0;
  const next = args[skipped] ?? '-';
  const isOwnCommand =
    /^(?:[-/]|(?:t|test|workspaces?|recursive|i|install|audit|publish|pack|dlx|dedupe|constraints)$)/;
  return program === 'npm' || isOwnCommand.test(next) || Object.hasOwn(scripts, next) ? undefined : skipped;
}

/** Takes `node --flag node_modules/tool/bin/tool.js` for the tool. */
function throughNode(program: string, args: readonly string[]): Partial<Command> {
  const isTool = (arg: string, at: number): boolean =>
    /^[^-]*node_modules[\\/]/.test(arg) &&
    !/^(?:-r|--require|--import|--(?:experimental-)?loader)$/.test(args[at - 1] ?? '');
  const at = program === 'node' ? args.findIndex(isTool) : -1;
  if (at === -1) return {};
  const file = args[at] as string;
  return { program: bareName(file), takenFrom: packageIn(file), args: args.slice(at + 1), nodeArgs: args.slice(0, at) };
}

/** `./scripts/jest.js` may do anything, whatever it is named after. */
function isOwnProgram(word: string): boolean {
  return /^[^/].*\//.test(word) && !word.includes('node_modules/');
}

function packageIn(file: string): string | undefined {
  return /.*node_modules\/((?:@[^/]+\/)?[^./][^/]*)/.exec(file)?.[1];
}
