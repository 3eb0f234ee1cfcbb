import { parse, type ParseEntry } from 'shell-quote';

/** A run of a checking tool in a script. */
export interface Invocation {
  readonly tool: string;
  readonly words: readonly string[];
  /** Its failure is hidden, as by `|| true`. */
  readonly isMuted: boolean;
  /** What decides whether it runs at all: conditions and ways out before it. */
  readonly guards: readonly string[];
}

interface Command {
  words: string[];
  /** The operator that follows it. */
  after: string;
}

interface Shell {
  readonly stopsOnError: boolean;
  readonly hasPipefail: boolean;
}

export type Scripts = Readonly<Record<string, unknown>>;

export const TEST_TOOL = /^(?:jest|vitest|mocha|ava|tap|jasmine|karma|playwright|node --test)$/;
const TOOL =
  /^(?:verify(?:build)?|jest|vitest|mocha|ava|tap|jasmine|karma|playwright|eslint|oxlint|biome|xo|tsc|tsgo|vue-tsc|tsd|lint-staged|husky|lefthook|c8|nyc)$/;
const NOT_RUN = /^(?:echo|printf|test|\[\[?|:|true|command|which|rm|cat|cp|mv|rimraf|mkdir)$/;
const KEYWORD = /^(?:then|else|do|if|elif|!|\{)$/;
const TAKES_VALUE =
  /^(?:-[cptgrfuRwA]|--(?:allow|config|loader|ui|spec|extension|file|test-(?:reporter|reporter-destination|concurrency|timeout)|f?grep|exclude|ignore|testMatch|testRegex|project|rule|max-warnings|only|skip|since|budget|format|agent|manager|ext|reporters?|require|import|env|maxWorkers|timeout|(?:test-coverage-|coverage\.thresholds\.)?(?:lines|branches|functions|statements)|strict\w*|noImplicit\w+))$/;
const MAX_NESTING = 5;

/**
 * The checking tools that shell code runs, through package.json's scripts too. Husky and CI hosts start the shell with
 * `-e`, which `stopsOnError` stands for.
 */
export function invocationsIn(code: string, scripts: Scripts, { stopsOnError = false, depth = 0 } = {}): Invocation[] {
  const commands = split(code);
  const shell = {
    stopsOnError: stopsOnError || /^(?:\s*set|#!.*) -\w*e|\berrexit\b/m.test(code),
    hasPipefail: code.includes('pipefail'),
  };
  const found: Invocation[] = [];
  const guards: string[] = [];
  let open = 0;
  for (const [index, { words: written }] of commands.entries()) {
    const start = written.findIndex((word) => !KEYWORD.test(word));
    const words = written.slice(Math.max(0, start));
    const previous = commands[index - 1];
    if (written.includes('if')) open++;
    if (written[0] === 'fi') open--;
    const isChained = previous?.after === '&&' || previous?.after === '||';
    if (words[0] === 'exit' && (words[1] ?? '0') === '0') {
      if (open <= 0 && !isChained) break;
      guards.push('an early exit');
    }
    if (NOT_RUN.test(words[0] ?? '')) continue;
    const isMuted = hidesFailure(commands.slice(index), shell);
    const skipsIt = previous?.after === '||' || (isChained && /^(?:false|test|\[)/.test(previous.words[0] ?? ''));
    const own = [...guards, ...(open > 0 || skipsIt ? ['a condition'] : [])];
    for (const run of depth < MAX_NESTING ? toolsOf(words, scripts, depth) : []) {
      found.push({ ...run, isMuted: isMuted || run.isMuted, guards: [...own, ...run.guards] });
    }
  }
  return found;
}

/** Whether the script succeeds even so when its first command fails. */
function hidesFailure(commands: readonly Command[], { stopsOnError, hasPipefail }: Shell): boolean {
  if (commands[0]?.words.some((word) => /^(?:exec|if|elif|!)$/.test(word))) return false;
  const end = commands.findIndex(({ after }) => after !== '&&');
  const rest = commands.slice(end + 1).map(({ words }) => words.join(' '));
  const next = rest.slice(0, 3).join(' ');
  switch (commands[end]?.after) {
    case '&':
      return !rest.some((command) => command.startsWith('wait'));
    case '|':
      return end === 0 && !hasPipefail;
    case '||':
      return !/\bexit(?! 0)|\bfalse\b|=(?:\$\?|1)/.test(next);
    default:
      // Without `-e`, a script's status is that of its last command.
      if (stopsOnError) return false;
      return !next.includes('$?') && /^(?:exit 0$|true$|:$|echo\b|printf\b)/.test(rest.at(-1) ?? '');
  }
}

function split(code: string): Command[] {
  const commands: Command[] = [{ words: [], after: '' }];
  for (const line of code.replace(/\\\r?\n/g, ' ').split(/\r?\n/)) {
    for (const token of [...tokensOf(line), { op: ';' }]) {
      const last = commands.at(-1) as Command;
      if (typeof token === 'string') last.words.push(token);
      else if ('pattern' in token) last.words.push(String(token.pattern));
      else if ('op' in token && /^(?:&&?|\|\|?|;)$/.test(String(token.op)) && last.words.length > 0) {
        last.after = String(token.op);
        commands.push({ words: [], after: '' });
      }
    }
  }
  return commands.slice(0, -1);
}

function tokensOf(line: string): ParseEntry[] {
  try {
    return parse(line, (name) => `$${name}`);
  } catch {
    // A substitution that the library does not know, such as a CI expression.
    return line.trim().split(/\s+/);
  }
}

function toolsOf(words: readonly string[], scripts: Scripts, depth: number): Invocation[] {
  const names = words.map((word) => word.replace(/^.*\/|\.[cm]?js$|@.*$/g, ''));
  const manager = names.findIndex((name) => /^(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all|concurrently)$/.test(name));
  const called = manager === -1 ? [] : words.slice(manager + 1).flatMap((word) => scriptsNamed(word, scripts));
  if (called.length > 0) {
    const extra = words.includes('--') ? ` ${words.slice(words.indexOf('--') + 1).join(' ')}` : '';
    return called.flatMap((name) => invocationsIn(String(scripts[name]) + extra, scripts, { depth: depth + 1 }));
  }
  const starts = names.flatMap((name, index) => (TOOL.test(name) || words[index] === '--test' ? [index] : []));
  const runs = starts.filter((_, order) => order === 0 || /^(?:c8|nyc)$/.test(names[starts[order - 1] ?? 0] ?? ''));
  return runs.map((start, order) => {
    // Node takes its flags on either side of `--test`.
    const earlier = words[start] === '--test' ? words.slice(0, start).filter((word) => word.startsWith('--test-')) : [];
    const rest = joinValues([...earlier, ...words.slice(start + 1, runs[order + 1])]);
    const name = words[start] === '--test' ? 'node --test' : (names[start] ?? '').replace('verifybuild', 'verify');
    const command =
      name === 'verify' ? rest.filter((word) => !word.startsWith('-')).slice(0, rest[0] === 'hook' ? 2 : 1) : [];
    return { tool: [name, ...command].join(' '), words: rest, isMuted: false, guards: [] };
  });
}

function scriptsNamed(word: string, scripts: Scripts): string[] {
  const name = word.replace(/^npm:/, '');
  return Object.keys(scripts).filter((script) =>
    name.endsWith('*') ? script.startsWith(name.replace(/\*+$/, '')) : script === name,
  );
}

function joinValues(words: readonly string[]): string[] {
  const takes = (index: number): boolean =>
    TAKES_VALUE.test(words[index] ?? '') && !/^(?:-\D|$)/.test(words[index + 1] ?? '');
  return words.flatMap((word, index) => (takes(index - 1) ? [] : takes(index) ? `${word}=${words[index + 1]}` : word));
}

/** The files, folders and globs that a run names. */
export function pathsOf({ words }: Invocation): string[] {
  return words
    .map((word) => word.replace(/^--spec=/, ''))
    .filter((word) => !/^(?:-|(?:run|watch|dev|check|lint|ci|install|\d+)$)/.test(word));
}

/** A command that succeeds without checking anything. */
export function doesNothing(code: string): boolean {
  return split(code).every(({ words }) =>
    /^(?:echo|true|:|exit|printf|node (?:-e|--eval|-v|--version))(?: |$)/.test(words.join(' ')),
  );
}
