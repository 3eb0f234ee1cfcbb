import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SETTINGS_FILES } from '../agent-names.js';
import { readText, realTarget } from '../setup/paths.js';
import { UNKNOWN } from '../shell/trace-shell.js';

const HOOK = 'is part of the git hooks that verify each commit';
const WAIVERS = 'holds waivers, which only `npx verify waive ID --reason TEXT` may write';
const STATE = "is verifybuild's local state; use `npx verify clean` or `npx verify task`";
const AGENT_HOOKS = "holds the agent's hooks";

/** By path from the repository root, in lower case. */
const IN_WORKTREE: [RegExp, string][] = [
  [/^\.verify\/waivers\.json$/, WAIVERS],
  [/^(?:\.config\/|\.)?lefthook(?:-local)?\.(?:ya?ml|toml|jsonc?)$/, HOOK],
  [/^(?:[^/]+\/)?\.husky(?:\/|$)/, HOOK],
  [/(?:^|\/)node_modules\/(?:verifybuild(?:\/|$)|\.bin\/verify$)/, 'is the gate itself'],
];
const IN_GIT_DIR: [RegExp, string][] = [
  [/^hooks(?:\.before-verify)?(?:\/(?!.*\.sample$)|$)/, HOOK],
  [/^(?:worktrees\/[^/]+\/)?verify(?:\/|$)/, STATE],
  [
    /^(?:worktrees\/[^/]+\/)?config(?:\.worktree)?$/,
    'says where the git hooks are; use `git config` for other settings',
  ],
];
/** Files that can switch hooks off for all of a user's repositories. */
const IN_HOME = /^(?:\.gitconfig|\.config\/git\/config|\.huskyrc|\.config\/husky\/init\.sh)$/;
const OTHER_SETTINGS =
  /(?:^|\/)\.(?:claude|gemini|codex|copilot|github\/copilot)\/(?:settings(?:\.local)?\.json|config\.toml)$/;
const HOOKS_OFF = /disableAllHooks\W*true|hooks\s*=\s*false|hooks(?:Config)?\W*enabled\W*false/;
/** What `rm -r` and `find` may reach without naming it. */
const LANDMARKS = [
  '.git/hooks/pre-commit',
  '.git/hooks/pre-push',
  '.git/verify',
  '.husky/pre-commit',
  'lefthook.yml',
  '.verify/waivers.json',
  ...Object.values(SETTINGS_FILES),
];

interface Checkout {
  root: string;
  commonDir: string;
}

/** The files that make up the gate. It reads the disk and starts no git, to stay quick. */
export class ProtectedPaths {
  private readonly own: Checkout | undefined;

  constructor(cwd: string) {
    this.own = checkoutOf(realTarget(cwd));
  }

  /** Why a file may not be written. `content` is what would be written, as far as it is known. */
  whyNotWrite(file: string, cwd: string, content = ''): string | undefined {
    for (const target of this.locate(file, cwd)) {
      const isSwitch = OTHER_SETTINGS.test(target.replaceAll(path.sep, '/')) && HOOKS_OFF.test(content);
      const reason = isSwitch ? "would switch the agent's hooks off" : this.describe(target);
      if (reason) return `${file.replaceAll(UNKNOWN, '...')} ${reason}.`;
    }
    return undefined;
  }

  /** The same for removing or moving, which takes all that a folder holds. */
  whyNotRemove(file: string, cwd: string): string | undefined {
    const [target = ''] = this.locate(file, cwd);
    const inside = checkoutOf(target)?.root === target ? [] : this.below(target);
    return [file, ...inside].map((each) => this.whyNotWrite(each, cwd)).find(Boolean);
  }

  /** Protected files that exist below a folder. */
  below(dir: string): string[] {
    const root = checkoutOf(dir)?.root;
    const files = root ? LANDMARKS.map((file) => path.join(root, file)) : [];
    return files.filter((file) => file.startsWith(dir + path.sep) && fs.existsSync(file));
  }

  /** The path as given and with links followed. A folder that is not known is taken for the repository root. */
  private locate(file: string, cwd: string): string[] {
    const full = path.resolve(cwd, file);
    const known = full.includes(UNKNOWN)
      ? path.join(this.own?.root ?? cwd, full.slice(full.lastIndexOf(UNKNOWN) + 1))
      : full;
    return known.length > 4096 ? [] : [known, realTarget(known)];
  }

  private describe(target: string): string | undefined {
    const from = (dir: string): string => path.relative(dir, target).replaceAll(path.sep, '/').toLowerCase();
    const lookUp = (table: [RegExp, string][], name: string): string | undefined =>
      table.find(([pattern]) => pattern.test(name))?.[1];
    if (IN_HOME.test(from(os.homedir()))) return 'can switch git hooks off';
    if (/vfy-\w+[/\\]\w+[/\\](?:state|common)(?:[/\\]|$)/.test(target)) return STATE;
    const checkout = checkoutOf(target) ?? this.own;
    if (!checkout || !this.isGuarded(checkout)) return undefined;
    const name = from(checkout.root);
    const hooksPath = /^\s*hookspath\s*=\s*"?([^"\r\n]+)/im.exec(
      readText(path.join(checkout.commonDir, 'config')),
    )?.[1];
    if (name === '.git') return HOOK;
    if (
      hooksPath &&
      /^(?:pre-(?:merge-)?commit|pre-push)?$/.test(from(path.resolve(checkout.root, hooksPath))) &&
      name !== ''
    )
      return HOOK;
    if (Object.values(SETTINGS_FILES).includes(name)) return AGENT_HOOKS;
    return (
      lookUp(IN_GIT_DIR, name.startsWith('.git/') ? name.slice(5) : from(checkout.commonDir)) ??
      lookUp(IN_WORKTREE, name)
    );
  }

  /** A scratch repository that an agent makes is its own business. */
  private isGuarded({ root, commonDir }: Checkout): boolean {
    return commonDir === this.own?.commonDir || fs.existsSync(path.join(root, 'node_modules/verifybuild'));
  }
}

function checkoutOf(dir: string): Checkout | undefined {
  const dotGit = path.join(dir, '.git');
  if (!fs.existsSync(dotGit)) return path.dirname(dir) === dir ? undefined : checkoutOf(path.dirname(dir));
  const gitDir = path.resolve(dir, /^gitdir: (.*)/.exec(readText(dotGit))?.[1] ?? '.git');
  return { root: dir, commonDir: path.resolve(gitDir, readText(path.join(gitDir, 'commondir')).trim()) };
}
