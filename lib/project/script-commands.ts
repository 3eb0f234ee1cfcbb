import { createRequire } from 'node:module';
import path from 'node:path';
import type shellQuote from 'shell-quote';

/** Stands for text that only a shell could work out. */
export const UNKNOWN = '\0';

type Scripts = Readonly<Record<string, string>>;

/** One simple command of an npm script, with its wrappers taken off. */
export interface ScriptCommand {
  env: Record<string, string>;
  /** The program's bare name, such as `jest` for `./node_modules/.bin/jest`. */
  program: string;
  args: string[];
}

const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
const WRAPPERS = new Set(['cross-env', 'env', 'export', 'npx', 'pnpx', 'bunx', 'exec']);
const COVERAGE_TOOLS = new Set(['c8', 'nyc']);
const PACKAGE_MANAGERS = new Set(['npm', 'pnpm', 'yarn']);
const SCRIPT_RUNNERS = new Set(['run-s', 'run-p', 'npm-run-all', 'npm-run-all2']);
const TOOL_NAME = /^(?:eslint|tsc|jest|vitest|node|tsx|_?mocha|ava|tape?|uvu|jasmine|npm|pnpm|yarn)$/;
const SCRIPT_IN_ARGUMENT = /^(?:npm|pnpm|yarn)(?::| run | )([^\s(]+)/;
const ACROSS_WORKSPACES = /^(?:-r|--recursive|-ws?|--workspaces?|--filter|-F|-C|--dir|--prefix|--cwd)(?:=|$)/;

/** The commands that `npm run NAME` runs, following calls to the package's other scripts. */
export function scriptCommands(scripts: Scripts, name: string, calling: readonly string[] = []): ScriptCommand[] {
  if (calling.includes(name)) return [];
  const exported: Record<string, string> = {};
  const commands: ScriptCommand[] = [];
  const valueOf = (variable: string): string => process.env[variable] ?? '';
  for (const words of [`pre${name}`, name].flatMap((script) => splitCommands(scripts[script], valueOf))) {
    const command = unwrap(words, scripts);
    const env = { ...exported, ...command.env };
    const called = calledScripts(command, scripts);
    if (command.program === '') Object.assign(exported, command.env);
    else if (called.names.length === 0) commands.push({ ...command, env });
    for (const script of called.names) {
      const inner = scriptCommands(scripts, script, [...calling, name]);
      inner.at(-1)?.args.push(...called.args);
      commands.push(...inner.map((each) => ({ ...each, env: { ...env, ...each.env } })));
    }
  }
  return commands;
}

/**
 * The uses of `program` in one script itself, with UNKNOWN for variables and substitutions. Those after a `cd` are
 * left out, since their paths mean something else.
 */
export function callsOf(program: string, scripts: Scripts, name: string): ScriptCommand[] {
  const script = String(scripts[name]);
  if (!script.includes(program)) return [];
  const calls: ScriptCommand[] = [];
  for (const words of splitCommands(script.replace(/\$\([^)]*\)|`[^`]*`/g, UNKNOWN), () => UNKNOWN)) {
    const command = withoutNode(unwrap(words, scripts));
    if (command.program === 'cd') break;
    const known = Object.entries(command.env).filter(([, value]) => !value.includes(UNKNOWN));
    if (command.program === program) calls.push({ ...command, env: Object.fromEntries(known) });
  }
  return calls;
}

/** Takes `node --flag path/to/tool.js` for the tool. */
function withoutNode(command: ScriptCommand): ScriptCommand {
  const { program, args, env } = command;
  const script = program === 'node' ? args.findIndex((arg) => !arg.startsWith('-')) : -1;
  return script === -1 ? command : { env, program: bareName(args[script] ?? ''), args: args.slice(script + 1) };
}

/** Whether a command hands the work to other packages. */
export function delegates({ program, args }: ScriptCommand): boolean {
  if (['turbo', 'lerna', 'nx', 'moon', 'rush', 'wsrun', 'lage', 'cd'].includes(program)) return true;
  return PACKAGE_MANAGERS.has(program) && args.some((arg) => ACROSS_WORKSPACES.test(arg) || /^workspaces?$/.test(arg));
}

function splitCommands(script: unknown, valueOf: (variable: string) => string): string[][] {
  if (typeof script !== 'string') return [];
  const commands: string[][] = [[]];
  let redirecting = false;
  for (const token of parseLeniently(script, valueOf)) {
    const word = typeof token === 'string' ? token : 'pattern' in token ? token.pattern : undefined;
    const operator = word === undefined && typeof token === 'object' && 'op' in token ? token.op : undefined;
    if (word !== undefined && !redirecting) commands.at(-1)?.push(word);
    redirecting = operator !== undefined && /[<>]/.test(operator);
    // The 2 of "2>&1" belongs to the redirection.
    if (redirecting && /^\d$/.test(commands.at(-1)?.at(-1) ?? '')) commands.at(-1)?.pop();
    if (operator !== undefined && !redirecting) commands.push([]);
  }
  return commands.filter((words) => words.length > 0);
}

function parseLeniently(script: string, valueOf: (variable: string) => string): shellQuote.ParseEntry[] {
  const { parse } = createRequire(import.meta.url)('shell-quote') as typeof shellQuote;
  try {
    return parse(script, valueOf);
  } catch {
    return ['sh'];
  }
}

function unwrap(words: readonly string[], scripts: Scripts): ScriptCommand {
  const env: Record<string, string> = {};
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    const [, variable, value = ''] = ASSIGNMENT.exec(word) ?? [];
    const program = bareName(word);
    // Unlike npm, yarn and pnpm run an installed program when no script has its name.
    const skipped = PACKAGE_MANAGERS.has(program) && words[at + 1] === 'run' ? 1 : 0;
    const next = words[at + 1 + skipped] ?? '';
    const runsBinary = next === 'exec' || (program !== 'npm' && TOOL_NAME.test(next) && !(next in scripts));
    if (variable !== undefined) env[variable] = value;
    else if (COVERAGE_TOOLS.has(program)) {
      const wrapped = words.findIndex((later, index) => index > at && TOOL_NAME.test(bareName(later)));
      if (wrapped === -1) return { env, program, args: words.slice(at + 1) };
      at = wrapped - 1;
    } else if (PACKAGE_MANAGERS.has(program) && runsBinary) at += skipped;
    else if (!WRAPPERS.has(program) && !word.startsWith('-')) return { env, program, args: words.slice(at + 1) };
  }
  return { env, program: '', args: [] };
}

export function bareName(word: string): string {
  return path.posix.basename(word.replaceAll('\\', '/')).replace(/\.(?:[cm]?js|cmd|exe)$/, '');
}

/** Tests for the names of the scripts that a command runs several of. */
function selectors(command: ScriptCommand): ((name: string) => boolean)[] {
  const { program, args } = command;
  const byGlob =
    (glob: string) =>
    (name: string): boolean =>
      glob.includes('*') ? name.startsWith(glob.replace(/\*.*/, '')) : name === glob;
  if (SCRIPT_RUNNERS.has(program)) return args.map(byGlob);
  if (program === 'concurrently') return args.flatMap((arg) => SCRIPT_IN_ARGUMENT.exec(arg)?.[1] ?? []).map(byGlob);
  const source = program === 'pnpm' && !delegates(command) && /^\/(.+)\/$/.exec(args.at(-1) ?? '')?.[1];
  if (!source) return [];
  try {
    const pattern = new RegExp(source);
    return [(name) => pattern.test(name)];
  } catch {
    return [];
  }
}

function calledScripts(command: ScriptCommand, scripts: Scripts): { names: string[]; args: string[] } {
  const { program, args } = command;
  const selected = selectors(command).flatMap((selects) => Object.keys(scripts).filter(selects));
  if (selected.length > 0) return { names: selected, args: [] };
  const at = args.findIndex((arg) => !arg.startsWith('-') && arg !== 'run' && arg !== 'run-script');
  const name = args[at] ?? '';
  if (!PACKAGE_MANAGERS.has(program) || delegates(command) || !(name in scripts)) return { names: [], args: [] };
  const rest = args.slice(at + 1);
  // npm keeps for itself the flags that come before "--".
  const passed = program === 'npm' && !rest.includes('--') ? [] : rest.slice(rest.indexOf('--') + 1);
  return { names: [name], args: passed };
}
