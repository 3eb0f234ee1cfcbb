import fs from 'node:fs';
import path from 'node:path';
import { relativeTo } from '../../../lib/basics/repository-paths.js';
import { shellWord } from '../../../lib/report/command-line.js';
import { HASH_MARKERS, MarkedBlock } from '../edit/marked-block.js';
import { readText } from '../paths.js';
import type { Plan } from '../plan.js';
import { findUp, GIT_HOOKS, type Project } from '../project.js';
import { render } from '../templates.js';
import { HUSKY_8_HEAD, joinShellScript, leaveHook, SHEBANG, startOfBody } from './hook-script.js';
import { runManager } from './run-manager.js';
import type { HookManager } from './types.js';

/** `git worktree add` runs the old worktree's copy of this hook in the new one. */
const WORKTREE_HOOK = 'post-checkout';

export const husky: HookManager = {
  join(plan, project) {
    const dir = huskyDir(project);
    // Husky 8 has git run these files; husky 9 runs them through `sh`, whatever their mode.
    const isOld = majorVersion(project) < 9 || project.hooksDir === dir;
    const head = isOld && fs.existsSync(path.join(dir, '_/husky.sh')) ? HUSKY_8_HEAD : SHEBANG;
    for (const file of GIT_HOOKS.map((hook) => path.join(dir, hook))) {
      joinShellScript(plan, project, file, head, isOld || !fs.existsSync(file));
    }
    if (!isOld) coverNewWorktrees(plan, project, dir);
  },

  activate(plan, project) {
    const dir = huskyDir(project);
    const hasShims = GIT_HOOKS.every((hook) => fs.existsSync(path.join(dir, '_', hook)));
    if (project.hooksDir === dir || (project.hooksDir === path.join(dir, '_') && hasShims)) return;
    const program = huskyProgram(project);
    const args = [...(majorVersion(project) < 9 ? ['install'] : []), relativeTo(project.repository.root, dir)];
    if (program) plan.run(`husky ${args.join(' ')}`, () => runManager(project, [process.execPath, program, ...args]));
  },

  leave(plan, project) {
    for (const hook of [...GIT_HOOKS, WORKTREE_HOOK]) leaveHook(plan, path.join(huskyDir(project), hook));
  },

  isAvailable: (project) => huskyProgram(project) !== undefined,
  activatesOnInstall: ({ manifest }) => /(?<!--manager )\bhusky\b/.test(Object.values(manifest.scripts ?? {}).join()),
};

function coverNewWorktrees(plan: Plan, project: Project, dir: string): void {
  const file = path.join(dir, WORKTREE_HOOK);
  const text = plan.read(file) ?? SHEBANG;
  const body = render('husky-worktree.sh', { DIR: shellWord(relativeTo(project.repository.root, dir)) });
  const script = new MarkedBlock(plan.name(file), HASH_MARKERS).put(text, body, startOfBody(text));
  plan.write(file, script, { executable: !fs.existsSync(file) });
}

/** The folder of the user's scripts, if git is set to call husky. */
export function activeHuskyDir({ hooksDir, ownsHooksDir }: Project): string | undefined {
  if (!ownsHooksDir) return undefined;
  const dir = path.basename(hooksDir) === '_' ? path.dirname(hooksDir) : hooksDir;
  const isHusky =
    path.basename(dir) === '.husky' || ['h', 'husky.sh'].some((file) => fs.existsSync(path.join(dir, '_', file)));
  return isHusky ? dir : undefined;
}

function huskyDir(project: Project): string {
  const { root } = project.repository;
  const named = /\bhusky(?: install)? (?!install\b)([\w.][\w./-]*)/.exec(
    String(project.manifest.scripts?.prepare),
  )?.[1];
  return activeHuskyDir(project) ?? findUp(project, '.husky') ?? path.join(root, named ?? '.husky');
}

function majorVersion(project: Project): number {
  const installed = /"version":\s*"(\d+)/.exec(readText(findUp(project, 'node_modules/husky/package.json') ?? ''))?.[1];
  return Number(installed ?? /\d+/.exec(project.manifest.devDependencies?.husky ?? '')?.[0] ?? 9);
}

function huskyProgram(project: Project): string | undefined {
  return ['bin.js', 'bin.mjs', 'lib/bin.js'].map((file) => findUp(project, `node_modules/husky/${file}`)).find(Boolean);
}
