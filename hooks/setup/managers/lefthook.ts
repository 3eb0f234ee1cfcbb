import path from 'node:path';
import { declaresDependency } from '../../../lib/project/installed-package.js';
import { findProgram } from '../../../lib/running/processes/find-program.js';
import { HASH_MARKERS } from '../edit/marked-block.js';
import { findUp, GIT_HOOKS, type Project } from '../project.js';
import { addJobs, findLefthookConfig, removeJobs } from './lefthook-config.js';
import { joinHooks } from './plain-git.js';
import { runManager } from './run-manager.js';
import type { HookManager } from './types.js';

const PACKAGES = ['lefthook', '@evilmartians/lefthook', '@evilmartians/lefthook-installer'];

export const lefthook: HookManager = {
  join(plan, project) {
    addJobs(plan, project, findLefthookConfig(project) ?? 'lefthook.yml');
  },

  activate(plan, project) {
    const hooks = GIT_HOOKS.map((hook) => plan.read(path.join(project.hooksDir, hook)));
    if (hooks.every((text) => isLefthookShim(text))) return;
    // `lefthook install` would set someone else's hook aside, and it refuses to work with a core.hooksPath.
    if (project.hooksPath || hooks.some((text) => text !== undefined && !isLefthookShim(text))) {
      if (!hooks.every((text) => text?.includes(HASH_MARKERS.start) || isLefthookShim(text)))
        plan.notes.push(
          'Git does not call lefthook in this clone, so the gate was also put in the hooks that it does call.',
        );
      return joinHooks(
        plan,
        project,
        GIT_HOOKS.filter((_, at) => !isLefthookShim(hooks[at])),
      );
    }
    const program = lefthookProgram(project);
    if (program) plan.run('lefthook install', () => runManager(project, [...program, 'install']));
  },

  leave(plan, project) {
    const file = findLefthookConfig(project);
    for (const hook of file ? removeJobs(plan, file) : []) {
      const shim = path.join(project.hooksDir, hook);
      if (project.ownsHooksDir && isLefthookShim(plan.read(shim))) plan.remove(shim);
    }
  },

  isAvailable: (project) => lefthookProgram(project) !== undefined,

  // The npm packages install the hooks from a postinstall script, which pnpm and bun do not run unless told to.
  activatesOnInstall: (project) =>
    /(?<!--manager )\blefthook\b/.test(Object.values(project.manifest.scripts ?? {}).join()) ||
    (dependsOnLefthook(project) && ['npm', 'yarn'].includes(project.packageManager)),
};

export function dependsOnLefthook({ manifest }: Project): boolean {
  return PACKAGES.some((name) => declaresDependency(manifest, name));
}

export function isLefthookShim(text: string | undefined): boolean {
  return text?.includes('call_lefthook') ?? false;
}

/** The project's own lefthook, or else one on the PATH. */
export function lefthookProgram(project: Project): string[] | undefined {
  const local = PACKAGES.map((name) => findUp(project, `node_modules/${name}/bin/index.js`)).find(Boolean);
  if (local) return [process.execPath, local];
  const global = findProgram('lefthook');
  return global ? [global] : undefined;
}
