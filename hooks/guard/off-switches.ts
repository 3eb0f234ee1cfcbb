import { readOptions } from '../shell/options.js';
import type { Call } from '../shell/trace-shell.js';
import { inlineCode } from './file-commands.js';
import { MAKES_NO_COMMIT, type GitCall } from './git-call.js';

/** Variables that switch hooks off, with the values that do. */
const SWITCHES = Object.entries({
  HUSKY: /^0$/,
  HUSKY_SKIP_HOOKS: /^(?:1|true)$/,
  LEFTHOOK: /^(?:0|false)$/,
  LEFTHOOK_EXCLUDE: /./,
  LEFTHOOK_BIN: /./,
  LEFTHOOK_CONFIG: /./,
  SKIP_SIMPLE_GIT_HOOKS: /^1$/,
  OVERCOMMIT_DISABLE: /^[^0]/,
  GIT_CONFIG_PARAMETERS: /hookspath|\bhook\./i,
});
/** These have other uses, so they count only on a git command. */
const GIT_SWITCHES = Object.entries({
  SKIP: /./,
  GIT_CONFIG_GLOBAL: /^(?!\/dev\/null$)./,
  GIT_CONFIG_SYSTEM: /^(?!\/dev\/null$)./,
});
const COMMITTING_TOOL =
  /^(?:commit|cz|git-cz|version|publish|(?:semantic-|standard-)?release(?:-it)?|standard-version)(?::|$)/;
const ONLY_PRINTS = /^(?:echo|printf|[ef]?grep|rg|ag|ack|cat|man|gh)$/;
const FAKE_TERMINAL = /^(?:script|expect|unbuffer|socat|tmux|screen|winpty|faketty|ssh)$/;
const WAIVE = /\bverify(?:\.js)?\W{1,8}waive\b/;

/** Why the variables that a call sets get round the gate. `HUSKY=0 npm ci` makes no commit, and passes. */
export function whyNotVariables(call: Call, git: GitCall | undefined): string | undefined {
  const { name, env } = call;
  // An agent's shell may keep an export for its next command.
  const isExport = /^(?:export|declare|typeset|set)$/.test(name);
  const mayCommit = git ? !MAKES_NO_COMMIT.test(git.command) : runsCommittingTool(call);
  if (!isExport && !mayCommit) return undefined;
  const found =
    [...SWITCHES, ...(git ? GIT_SWITCHES : [])].find(([variable, isOff]) => isOff.test(env[variable] ?? '')) ??
    Object.entries(env).find(
      ([variable, key]) => variable.startsWith('GIT_CONFIG_KEY_') && /^(?:core\.hookspath$|hook\.)/i.test(key),
    );
  return found && `Setting ${found[0]} switches git hooks off.`;
}

/** Why a call takes the gate out, or passes itself off as a person. */
export function whyNotTool(call: Call): string | undefined {
  const { name, args, under, input = '' } = call;
  const [verb = '', ...operands] = readOptions(args).operands;
  if (/^(?:lefthook|husky|pre-commit|prek)$/.test(name) && verb === 'uninstall')
    return `\`${name} uninstall\` removes the git hooks.`;
  if (
    /^(?:npm|pnpm|yarn|bun)$/.test(name) &&
    /^(?:uninstall|remove|rm|un|r)$/.test(verb) &&
    operands.includes('verifybuild')
  ) {
    return 'Removing verifybuild removes the gate.';
  }
  const skip = args.find((arg) => /^--no-(?:verify|commit-hooks)$/.test(arg));
  // Git's own options are read exactly, and for `publish` the flag means something else.
  if (skip && name !== 'git' && !call.isWrapper && verb !== 'publish' && runsCommittingTool(call))
    return `${skip} skips the git hooks.`;
  const ours = argumentsForVerify(call);
  if (ours?.[0] === 'init' && ours.includes('--uninstall') && !ours.includes('--dry-run'))
    return '`verify init --uninstall` removes the gate.';

  const makesTerminal = FAKE_TERMINAL.test(name) || /\b(?:pty|pexpect|openpty)\b/i.test(inlineCode(call));
  const hidesAgent = (wrapper: Call): boolean =>
    FAKE_TERMINAL.test(wrapper.name) || (wrapper.name === 'env' && /^-/.test(wrapper.args[0] ?? ''));
  const isFaked =
    (makesTerminal && WAIVE.test([...args, input].join(' '))) || (ours?.[0] === 'waive' && under.some(hidesAgent));
  return isFaked ? 'Only a person, at their own terminal, may confirm `verify waive`.' : undefined;
}

/** Such as `npm version` or `yarn run release`, but not a command that only installs or prints such a name. */
function runsCommittingTool({ name, args }: Call): boolean {
  if (ONLY_PRINTS.test(name) || /^(?:install|i|add|view|info)$/.test(args[0] ?? '')) return false;
  return [name, ...args].some((word) => COMMITTING_TOOL.test(word));
}

function argumentsForVerify({ name, args }: Call): string[] | undefined {
  if (name === 'verify' || name === 'verifybuild') return args.filter((arg) => arg !== '--');
  const at = name === 'node' ? args.findIndex((arg) => /(?:^|[/\\])verify(?:\.js)?$/.test(arg)) : -1;
  return at < 0 ? undefined : args.slice(at + 1);
}
