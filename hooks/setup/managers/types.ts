import type { Plan } from '../plan.js';
import type { Project } from '../project.js';

export const MANAGER_NAMES = ['lefthook', 'husky', 'git'] as const;
export type ManagerName = (typeof MANAGER_NAMES)[number];

export interface HookManager {
  /** Puts the gate in the manager's committed files. */
  join(plan: Plan, project: Project): void;
  /** Makes git call it in this clone. */
  activate(plan: Plan, project: Project): void;
  /** Undoes both. */
  leave(plan: Plan, project: Project): void;
  /** Whether its program is installed, if it has one. */
  isAvailable(project: Project): boolean;
  /** Whether installing the project's dependencies activates it already. */
  activatesOnInstall(project: Project): boolean;
}
