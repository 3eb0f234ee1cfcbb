import path from 'node:path';
import { GIT_HOOKS, type Project } from '../project.js';
import { joinGitHook, leaveHook } from './hook-script.js';
import type { HookManager } from './types.js';

export const plainGit: HookManager = {
  join() {},

  activate(plan, project) {
    // Global hooks often call the repository's own, so those are written even when git looks elsewhere.
    const dir = project.ownsHooksDir ? project.hooksDir : defaultHooksDir(project);
    for (const hook of GIT_HOOKS) joinGitHook(plan, project, path.join(dir, hook));
  },

  leave(plan, project) {
    const dirs = new Set([defaultHooksDir(project), ...(project.ownsHooksDir ? [project.hooksDir] : [])]);
    for (const dir of dirs) for (const hook of GIT_HOOKS) leaveHook(plan, path.join(dir, hook));
  },

  isAvailable: () => true,
  activatesOnInstall: () => false,
};

export function defaultHooksDir({ repository }: Project): string {
  return path.join(repository.commonDir, 'hooks');
}
