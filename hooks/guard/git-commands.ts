import { hasOption, valuesOf } from '../shell/options.js';
import { quote } from '../shell/unwrap.js';
import { MAKES_NO_COMMIT, type GitCall } from './git-call.js';
import type { ProtectedPaths } from './protected-paths.js';

const RUNS_HOOKS = /^(?:commit|merge|pull|push|rebase|am|cherry-pick|revert)$/;
/** Settings that move the hooks, or that bring in a file which could. */
const HOOK_SETTING = /^(?:core\.hookspath|include\.path|includeif\..*|hook\..*)$/i;
const CONFIG_READS = ['--get', '--get-all', '--get-regexp', '--get-urlmatch', '--list', '-l'];

/** Why a git command gets round the gate. */
export function whyNotGit(git: GitCall, paths: ProtectedPaths): string | undefined {
  const { command, parsed, config, cwd } = git;
  const setting = [...config.keys()].find((key) => HOOK_SETTING.test(key));
  if (setting && !MAKES_NO_COMMIT.test(command)) return `Setting ${setting} for a git command changes which hooks run.`;
  if (RUNS_HOOKS.test(command) && skipsHooks(git)) return `\`git ${command} --no-verify\` (or -n) skips the git hooks.`;
  if (command === 'config') return whyNotConfig(git);
  if (isPlumbing(git))
    return `\`git ${command}\` can put a commit on a branch without the git hooks; use \`git commit\`.`;
  if (
    /^(?:rm|mv|update-index)$/.test(command) &&
    !hasOption(parsed, '-n', '--dry-run') &&
    valuesOf(parsed, '--chmod')[0] !== '+x'
  ) {
    return parsed.operands.map((file) => paths.whyNotRemove(file, cwd)).find(Boolean);
  }
  return olderVersions(git)
    .map((file) => paths.whyNotRemove(file, cwd))
    .find(Boolean);
}

/** Scripts that a git command runs, or stores to run later. */
export async function scriptsRunBy(git: GitCall): Promise<string[]> {
  const { command, parsed, args, config } = git;
  if (command === 'rebase') return valuesOf(parsed, '-x', '--exec');
  if (/^(?:submodule foreach|bisect run)$/.test(`${command} ${parsed.operands[0]}`)) {
    return [args.slice(args.indexOf(parsed.operands[1] ?? '')).join(' ')];
  }
  if (command === 'config') {
    const at = parsed.operands.findIndex((key) => /^alias\./i.test(key));
    return at < 0 ? [] : parsed.operands.slice(at + 1, at + 2).map((alias) => aliasScript(alias, []));
  }
  if (MAKES_NO_COMMIT.test(command) || RUNS_HOOKS.test(command)) return [];
  const alias = config.get(`alias.${command.toLowerCase()}`) ?? (await storedAlias(git));
  const otherAliases = [...config]
    .filter(([key]) => key !== `alias.${command.toLowerCase()}`)
    .flatMap(([key, value]) => ['-c', `${key}=${value}`]);
  return alias ? [aliasScript(alias, args, otherAliases)] : [];
}

function aliasScript(alias: string, args: readonly string[], options: readonly string[] = []): string {
  const start = alias.startsWith('!') ? alias.slice(1) : `git ${options.map(quote).join(' ')} ${alias}`;
  return [start, ...args.map(quote)].join(' ');
}

/** Only a command that is not one of git's usual ones pays for starting git. */
async function storedAlias({ command, cwd }: GitCall): Promise<string | undefined> {
  const { runGit } = await import('../../lib/change/git/run-git.js');
  const asked = runGit(['config', '--get', `alias.${command}`], { cwd, env: process.env });
  return asked.then(
    (output) => output.toString().trim(),
    () => undefined,
  );
}

/** Files that would be taken from another commit, which may be one from before the gate. */
function olderVersions({ command, parsed, args }: GitCall): string[] {
  const isFromCommit = command === 'checkout' && args.indexOf('--') !== 0;
  const [source = 'HEAD', ...files] = isFromCommit
    ? parsed.operands
    : valuesOf(parsed, '-s', '--source').concat(parsed.operands);
  const hasSource = isFromCommit
    ? !hasOption(parsed, '--ours', '--theirs')
    : command === 'restore' && hasOption(parsed, '-s', '--source');
  return hasSource && source !== 'HEAD' ? files : [];
}

function skipsHooks({ command, parsed }: GitCall): boolean {
  // Elsewhere -n means --dry-run, --no-stat or --no-commit.
  if ((command === 'commit' || command === 'am') && hasOption(parsed, '-n')) return true;
  return parsed.options.some(({ name }) => name.startsWith('--no-v') && '--no-verify'.startsWith(name));
}

function whyNotConfig({ parsed }: GitCall): string | undefined {
  const [first = '', ...rest] = parsed.operands;
  const hasVerb = /^(?:get|list|set|unset|edit|re(?:move|name)-section)$/.test(first);
  const [key = '', value] = hasVerb ? rest : parsed.operands;
  const action = [hasVerb ? first : '', ...parsed.options.map(({ name }) => name)].join(' ');
  if (first === 'get' || first === 'list' || hasOption(parsed, ...CONFIG_READS)) return undefined;
  if (/\bedit\b| -e\b/.test(action)) return "Editing git's configuration by hand can move the git hooks.";
  const changesKey = HOOK_SETTING.test(key) && (value !== undefined || action.includes('unset'));
  const changesSection =
    action.includes('-section') && [key, value].some((name = '') => /^(?:core$|hook(?:\.|$))/i.test(name));
  return changesKey || changesSection ? `Changing ${key} changes which git hooks run.` : undefined;
}

function isPlumbing({ command, parsed }: GitCall): boolean {
  if (command === 'hash-object') return hasOption(parsed, '-w') && valuesOf(parsed, '-t').includes('commit');
  if (command === 'update-ref')
    return !hasOption(parsed, '-d') && /^(?:HEAD|refs\/heads\/)/.test(parsed.operands[0] ?? '');
  return command === 'commit-tree' || command === 'fast-import';
}
