import path from 'node:path';
import { gateIn } from '../gate-in-script.js';
import type { Plan } from '../plan.js';
import { GIT_HOOKS, type GitHook, type Project } from '../project.js';
import { joinGitHook, leaveHook } from './hook-script.js';
import type { HookManager } from './types.js';

export const plainGit: HookManager = {
  join() {},

  activate: (plan, project) => joinHooks(plan, project, GIT_HOOKS),

  leave(plan, project) {
    const dirs = new Set([defaultHooksDir(project), ...(project.ownsHooksDir ? [project.hooksDir] : [])]);
    for (const dir of dirs) for (const hook of GIT_HOOKS) leaveHook(plan, path.join(dir, hook));
  },

  isAvailable: () => true,
  activatesOnInstall: () => false,
};

export function joinHooks(plan: Plan, project: Project, hooks: readonly GitHook[]): void {
  // Global hooks often call the repository's own, so those are written even when git looks elsewhere.
  const dir = project.ownsHooksDir ? project.hooksDir : defaultHooksDir(project);
  for (const hook of hooks.filter((each) => !isGateConfigured(project, each)))
    joinGitHook(plan, project, path.join(dir, hook));
}

/** Whether git's configuration runs the gate, so that a hook file would run it twice. */
export function isGateConfigured({ configuredHooks }: Project, hook: GitHook): boolean {
  return configuredHooks.commandsFor(hook).some((command) => gateIn(command) === 'runs');
}

export function defaultHooksDir({ repository }: Project): string {
  return path.join(repository.commonDir, 'hooks');
}
