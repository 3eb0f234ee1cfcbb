import { declaresDependency, usesPlugAndPlay } from '../../lib/project/installed-package.js';
import { AGENTS, type Agent } from '../agent-names.js';
import { addInstructions, detectAgents, removeInstructions } from './agent-instructions.js';
import { addAgentHooks, removeAgentHooks } from './agent-settings.js';
import { addWorkflow, WORKFLOW_FILE } from './github-workflow.js';
import { addInstallScript, managerInInstallScript, removeInstallScript } from './install-script.js';
import { detectManager, MANAGERS, otherManager } from './managers/index.js';
import type { ManagerName } from './managers/types.js';
import { Plan } from './plan.js';
import { findUp, installCommand, isInstalled, type Project } from './project.js';
import { removeOwnFile } from './templates.js';

export interface InitOptions {
  agents?: readonly Agent[];
  manager?: ManagerName;
  ci?: boolean;
}

export interface Found {
  packageManager: string;
  tools: string[];
  hookManager: string;
  agents: readonly Agent[];
}

const TOOLS = ['eslint', 'oxlint', '@biomejs/biome', 'prettier', 'typescript', 'jest', 'vitest', 'mocha'];

export function describeProject(project: Project, options: InitOptions): Found {
  const manager = options.manager ?? detectManager(project);
  return {
    packageManager: project.packageManager,
    tools: TOOLS.filter((name) => declaresDependency(project.manifest, name)),
    hookManager: (manager === 'git' && otherManager(project)) || manager,
    agents: options.agents ?? detectAgents(project),
  };
}

export function planInit(project: Project, options: InitOptions): Plan {
  // A node_modules from before the switch may still hold this package, and none of the project's tools.
  if (findUp(project, '.pnp.cjs') ?? findUp(project, '.pnp.js')) throw usesPlugAndPlay();
  const plan = new Plan(project.repository);
  const detected = detectManager(project);
  const name = options.manager ?? detected;
  const manager = MANAGERS[name];
  // The gate would otherwise run twice, or stand in the new manager's way.
  if (name !== detected) MANAGERS[detected].leave(plan, project);
  manager.join(plan, project);
  manager.activate(plan, project);
  if (manager.activatesOnInstall(project)) removeInstallScript(plan, project);
  else addInstallScript(plan, project, name === detected ? managerInInstallScript(project) : name);

  const agents = options.agents ?? detectAgents(project);
  addInstructions(plan, project, agents);
  for (const agent of agents) addAgentHooks(plan, project, agent);
  if (options.ci) addWorkflow(plan, project);

  if (agents.length === 0) plan.notes.push(`No agent was found. To guard one, pass --agent ${AGENTS.join('|')}.`);
  if (agents.includes('codex')) plan.notes.push('Codex skips new hooks until you trust them with /hooks.');
  if (!isInstalled(project)) {
    plan.notes.push(`Every commit is blocked until you run \`${installCommand(project, 'verifybuild')}\`.`);
  }
  return plan;
}

/** What a fresh clone lacks. No committed file is changed. */
export function planHooksOnly(project: Project, options: InitOptions): Plan {
  const plan = new Plan(project.repository);
  MANAGERS[options.manager ?? detectManager(project)].activate(plan, project);
  return plan;
}

/** With --agent or --ci, only those parts go. */
export function planUninstall(project: Project, { agents, ci }: InitOptions): Plan {
  const plan = new Plan(project.repository);
  const isAll = !agents && !ci;
  for (const agent of isAll ? AGENTS : (agents ?? [])) removeAgentHooks(plan, agent);
  if (isAll || ci) removeOwnFile(plan, WORKFLOW_FILE);
  if (!isAll) return plan;
  for (const manager of Object.values(MANAGERS)) manager.leave(plan, project);
  removeInstallScript(plan, project);
  removeInstructions(plan);
  return plan;
}
