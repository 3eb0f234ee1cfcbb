import { globMatcher } from '../../basics/glob-matcher.js';
import { orUndefined } from '../../basics/or-undefined.js';
import { joinPath } from '../../basics/repository-paths.js';
import type { Package } from '../../source/types.js';
import type { Command } from './types.js';

/** Whether a name or a pattern means a script. */
type Task = (script: string) => boolean;

/** What a command asks a package manager or a task runner to run. */
export interface ScriptCall {
  /** In the order in which they run. */
  tasks: Task[];
  /** A task that is no script is passed over. Other runners fail then, or know it from elsewhere. */
  skipsUnknown?: boolean;
  /** Passed on to the script. */
  args: string[];
  /** The folder of the package, relative to the caller's. */
  folder?: string;
  /** The package is the one at the root of the workspaces. */
  atRoot?: boolean;
  /** For a call across the workspaces: names or paths, of which a leading `!` excludes. Empty for all of them. */
  filters?: string[];
  /** The caller's own package counts as one of them. */
  takesRoot?: boolean;
}

const FILTER = /^(?:--workspace|--filter|-F|--scope|--include|--projects?|-p)$/;
const EXCLUSION = /^--(?:exclude|ignore)$/;
const FOLDER = /^(?:-C|--dir|--prefix|--cwd)$/;
const TARGET = /^(?:-t|--targets?)$/;
const VALUED = /^(?:--(?:concurrency|workspace-concurrency|max-parallel|jobs|output-logs|log-order|base|head)|-j)$/;
const EVERY_WORKSPACE = /^(?:-r|--recursive|-ws|--workspaces)$/;
const AT_ROOT = /^(?:pnpm (?:-w|--workspace-root)|yarn (?:-T|--top-level))$/;
/** nx hands any other flag to its tasks. */
const NX_OWN =
  /^--(?:all|parallel|verbose|batch|(?:no-)?(?:tui|cloud|dte|agents)|output-?style|nx-?bail|skip-?(?:nx-?|remote-?)cache|uncommitted|untracked)(?:=|$)/i;

export function scriptCall(command: Command): ScriptCall | undefined {
  const { program, args } = command;
  if (/^(?:run-[sp]|npm-run-all2?)$/.test(program)) return byGlobs(readWords(program, args).operands);
  if (program === 'bun' && args[0] === 'run' && /^--(?:parallel|sequential)$/.test(args[1] ?? '')) {
    const { operands, filters } = readWords('run-s', args.slice(2));
    const call = byGlobs(operands, '.*');
    return call && { ...call, filters };
  }
  if (program === 'concurrently') return concurrentScripts(args);
  if (program === 'node' && args[0] === '--run') return { tasks: [named(args[1])], args: args.slice(3) };
  if (/^(?:turbo|lerna|nx)$/.test(program)) return taskRunnerCall(program, readWords(program, args));
  return /^(?:npm|pnpm|yarn|bun)$/.test(program) ? managerCall(program, args) : undefined;
}

/** The workspaces that a call's filters select. A selector that needs git or a graph selects them all. */
export function selectWorkspaces(filters: readonly string[], workspaces: readonly Package[]): Package[] {
  const selects = (filter: string): ((found: Package) => boolean) => {
    if (/\.\.\.|\[|^tag:/.test(filter)) return () => true;
    const matches = globMatcher(filter.replace(/^\{|\}$/g, ''));
    return ({ dir, manifest: { name = '' } }) => [dir, name, name.replace(/^@.*\//, '')].some(matches);
  };
  const wanted = filters.filter((filter) => !filter.startsWith('!')).map(selects);
  const refused = filters.filter((filter) => /^![^[]*$/.test(filter)).map((filter) => selects(filter.slice(1)));
  return workspaces.filter(
    (found) => (wanted.length === 0 || wanted.some((is) => is(found))) && !refused.some((is) => is(found)),
  );
}

interface Words extends Pick<ScriptCall, 'folder' | 'filters' | 'atRoot'> {
  operands: string[];
  targets: string[];
  passed: string[];
  otherFlags: string[];
}

function readWords(program: string, args: readonly string[]): Words {
  const words: Words = { operands: [], targets: [], passed: [], otherFlags: [] };
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [flag = '', inline] = arg.split(/=(.*)/s);
    const values = (): string[] => {
      const count = program === 'nx' ? [...rest, '-'].findIndex((next) => next.startsWith('-')) : 1;
      return (inline === undefined ? rest.splice(0, count) : [inline]).flatMap((value) => value.split(','));
    };
    const isFilter = flag === '-p' ? program === 'nx' : FILTER.test(flag) || (flag === '-w' && program === 'npm');
    if (arg === '--') words.passed = rest.splice(0);
    else if (isFilter) (words.filters ??= []).push(...values());
    else if (EXCLUSION.test(flag)) (words.filters ??= []).push(...values().map((name) => `!${name}`));
    else if (EVERY_WORKSPACE.test(flag)) words.filters ??= [];
    else if (AT_ROOT.test(`${program} ${flag}`)) words.atRoot = true;
    else if (FOLDER.test(flag)) words.folder = joinPath(...values());
    else if (program === 'nx' && TARGET.test(flag)) words.targets.push(...values());
    else if (VALUED.test(flag)) values();
    else if (arg.startsWith('-')) words.otherFlags.push(arg);
    else {
      words.operands.push(arg);
      // npm keeps for itself the flags that come before "--". The others pass on all that follows the script.
      if (/^(?:pnpm|yarn|bun)$/.test(program) && scriptOperands(words.operands).length > 0) {
        words.passed = rest.splice(rest[0] === '--' ? 1 : 0);
        break;
      }
    }
  }
  return words;
}

function scriptOperands(operands: readonly string[]): string[] {
  const own = operands[0] === 'workspace' ? operands.slice(2) : operands;
  return own.filter((word) => !/^(?:run|run-script|workspaces|foreach|recursive)$/.test(word));
}

function managerCall(program: string, args: readonly string[]): ScriptCall | undefined {
  const { operands, passed, folder, filters, atRoot, otherFlags } = readWords(program, args);
  const [name, ...extra] = scriptOperands(operands);
  // `bun test` is a test runner, and npm has few short forms.
  const needsRun = program === 'bun' ? name === 'test' : program === 'npm' && !/^t(?:est)?$/.test(name ?? '');
  if (name === undefined || (needsRun && !operands[0]?.startsWith('run'))) return undefined;
  const across =
    operands[0] === 'workspace'
      ? operands.slice(1, 2)
      : /^(?:workspaces|recursive)$/.test(operands[0] ?? '')
        ? (filters ?? [])
        : filters;
  const pattern = program === 'pnpm' ? patternIn(name) : undefined;
  const task = pattern ? (script: string) => pattern.test(script) : named(name === 't' ? 'test' : name);
  const takesRoot = operands.includes('foreach') || otherFlags.includes('--include-workspace-root');
  return { tasks: [task], args: [...extra, ...passed], folder, filters: across, atRoot, takesRoot };
}

function taskRunnerCall(program: string, words: Words): ScriptCall | undefined {
  const { operands, targets, passed, filters = [], otherFlags } = words;
  if (program !== 'nx') {
    const tasks = operands.filter((word) => word !== 'run');
    // `web#lint` is one package's task, whatever the filters say.
    if (tasks.some((task) => task.includes('#'))) return undefined;
    return { tasks: tasks.map(named), skipsUnknown: true, args: passed, filters };
  }
  if (!otherFlags.every((flag) => NX_OWN.test(flag))) return undefined;
  if (targets.length > 0) return { tasks: targets.map(named), args: passed, filters };
  const [first = '', second = ''] = operands;
  const [project = '', target] = first === 'run' ? second.split(/:(.*)/s) : [second, first];
  return project === '' ? undefined : { tasks: [named(target)], args: passed, filters: [project] };
}

function concurrentScripts(args: readonly string[]): ScriptCall | undefined {
  const takesValue = /^(?:-[ncmps]|--(?:names|prefix|prefix-colors|max-processes|success))$/;
  const commands = args.filter((arg, at) => !arg.startsWith('-') && !takesValue.test(args[at - 1] ?? ''));
  return byGlobs(
    commands.map((arg) => /^(?:npm|pnpm|yarn|bun)(?::| run | )(\S+)$/.exec(arg)?.[1] ?? ' '),
    '.*',
  );
}

/** To npm-run-all, a `*` stays within one part of a name such as `lint:css`. Anything fancier is left to its runner. */
function byGlobs(globs: readonly string[], star = '[^:]*'): ScriptCall | undefined {
  if (globs.some((glob) => /[\s(]/.test(glob))) return undefined;
  const tasks = globs.map((glob): Task => {
    const source = glob.replace(/\*\*?|[^\w:-]/g, (part) => ({ '**': '.*', '*': star })[part] ?? `\\${part}`);
    const pattern = new RegExp(`^${source}$`);
    return (script) => pattern.test(script);
  });
  return { tasks, args: [] };
}

function patternIn(word: string): RegExp | undefined {
  return /^\/.+\/$/.test(word) ? orUndefined(() => new RegExp(word.slice(1, -1))) : undefined;
}

function named(name: string | undefined): Task {
  return (script) => script === name;
}
