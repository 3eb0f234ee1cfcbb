import { foldersUp, joinPath } from '../../basics/repository-paths.js';
import { configAt } from './read-tsconfig.js';
import type { TypeCall, TypeRequest } from './types.js';

type Exists = (file: string) => boolean;

/** These change what is printed or saved, and never the verdict. */
const IDLE =
  /^-[vf]$|^--(?:verbose|force|pretty|(?:extended)?diagnostics|list(?:emitted)?files|explainfiles|traceresolution|preservewatchoutput|stopbuildonerrors|incremental|tsbuildinfofile|builders)$|^-i$/i;
/** With these, tsc does something else than check a tsconfig's files. */
const ANOTHER_JOB =
  /^(?:-[hw?]|--(?:all|clean|dry|help|init|version|watch|showconfig|listfilesonly|ignoreconfig|locale|lsp|api|generate(?:trace|cpuprofile)))$|^@|^--\w+=/i;
const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue)$/;

/** The command line of tsc and of the tools that share it. Compiler options are handed on for the compiler to read. */
export function readTscArguments({ dir, args }: TypeCall, exists: Exists): TypeRequest | string {
  const isBuild = /^(?:-b|--build)$/i.test(args[0] ?? '');
  const targets: string[] = [];
  const flags: string[] = [];
  for (let at = Number(isBuild); at < args.length; at++) {
    const [arg = '', next = '-'] = args.slice(at);
    if (ANOTHER_JOB.test(arg) || (isBuild && arg === '-d')) return `it has the argument ${arg}`;
    if (!arg.startsWith('-')) {
      if (!isBuild) return `it names the file ${arg} in place of a tsconfig`;
      targets.push(arg);
      continue;
    }
    const takesValue = isBuild
      ? /^(?:true|false|\d+)$/.test(next)
      : !next.startsWith('-') && (!SOURCE_FILE.test(next) || /^--outfile$/i.test(arg));
    if (/^(?:-p|--project)$/i.test(arg)) targets.push(next);
    else if (!IDLE.test(arg)) flags.push(arg, ...(takesValue ? [next] : []));
    at += Number(takesValue);
  }
  const named = targets.map((target) => configAt(joinPath(dir, target)));
  const configs = named.length > 0 ? named : [nearestConfig(dir, ['tsconfig.json'], exists)];
  const absent = configs.find((config) => !exists(config));
  return absent ? `${absent} is not in the repository` : { configs, flags, followsReferences: isBuild };
}

export function tscCommand(program: string): (name: string, hasReferences: boolean) => string[] {
  return (name, hasReferences) => [program, hasReferences ? '-b' : '-p', name, '--noEmit'];
}

/** For a framework's checker, which takes the named tsconfig or the nearest from `root`, and passes these options on. */
export function requestIn(root: string, options: ReadonlyMap<string, string>, exists: Exists): TypeRequest {
  const named = options.get('tsconfig');
  return {
    configs: [named ? joinPath(root, named) : nearestConfig(root, ['tsconfig.json', 'jsconfig.json'], exists)],
    flags: [...options].map(([name, value]) => (value === '' ? `--${name}` : `--${name}=${value}`)),
    followsReferences: false,
  };
}

function nearestConfig(dir: string, names: readonly string[], exists: Exists): string {
  const candidates = [...foldersUp(dir)].flatMap((folder) => names.map((name) => joinPath(folder, name)));
  return candidates.find(exists) ?? joinPath(dir, 'tsconfig.json');
}

/** Long options by name, a switch with the empty string. Anything that is not listed gives the reason instead. */
export function readOptions(
  args: readonly string[],
  known: { switches: readonly string[]; valued: readonly string[] },
): Map<string, string> | string {
  const options = new Map<string, string>();
  for (let at = 0; at < args.length; at++) {
    const [, name = '', value] = /^--([^=]+)(?:=(.*))?$/s.exec(args[at] ?? '') ?? [];
    if (known.valued.includes(name)) options.set(name, value ?? args[++at] ?? '');
    else if (known.switches.includes(name) && value === undefined) options.set(name, '');
    else return `it has the argument ${args[at]}`;
  }
  return options;
}
