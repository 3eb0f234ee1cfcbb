import { declaresDependency } from '../../../lib/project/installed-package.js';
import { managerInInstallScript } from '../install-script.js';
import { findUp, type Project } from '../project.js';
import { activeHuskyDir, husky } from './husky.js';
import { findLefthookConfig } from './lefthook-config.js';
import { dependsOnLefthook, lefthook } from './lefthook.js';
import { plainGit } from './plain-git.js';
import type { HookManager, ManagerName } from './types.js';

export const MANAGERS: Record<ManagerName, HookManager> = { lefthook, husky, git: plainGit };

/** The manager that an earlier `init` was told to use, or else the one that the project has. */
export function detectManager(project: Project): ManagerName {
  const chosen = managerInInstallScript(project);
  if (chosen) return chosen;
  if (activeHuskyDir(project)) return 'husky';
  if (findLefthookConfig(project)) return 'lefthook';
  if (findUp(project, '.husky') || (declaresDependency(project.manifest, 'husky') && !otherManager(project)))
    return 'husky';
  return dependsOnLefthook(project) ? 'lefthook' : 'git';
}

/** A manager that writes plain hooks. The gate joins those, and our install script puts it back after they do. */
export function otherManager(project: Project): string | undefined {
  const { manifest } = project;
  if (/^\D*[0-4]\./.test(manifest.devDependencies?.husky ?? '')) return 'husky 4';
  if (findUp(project, '.pre-commit-config.yaml')) return 'pre-commit';
  if (findUp(project, '.overcommit.yml')) return 'overcommit';
  return ['simple-git-hooks', 'yorkie', 'ghooks', 'pre-commit'].find((name) => declaresDependency(manifest, name));
}
