import { relativeTo } from '../../lib/basics/repository-paths.js';
import type { Plan } from './plan.js';
import { findUp, type Project } from './project.js';
import { putOwnFile, render } from './templates.js';

export const WORKFLOW_FILE = '.github/workflows/verify.yml';

export function addWorkflow(plan: Plan, project: Project): void {
  const fromRoot = (file: string): string => JSON.stringify(relativeTo(project.repository.root, file) || '.');
  const versionFile = findUp(project, '.nvmrc') ?? findUp(project, '.node-version');
  const { setUp, install } = installSteps(project);
  const values = {
    FOLDER: fromRoot(project.folders[0]),
    NODE: versionFile ? `node-version-file: ${fromRoot(versionFile)}` : 'node-version: lts/*',
    SET_UP: setUp ? `      - ${setUp}` : '',
    CLEAN_INSTALL: install,
  };
  putOwnFile(plan, WORKFLOW_FILE, render('github-workflow.yml.txt', values));
}

function installSteps(project: Project): { setUp?: string; install: string } {
  const corepack = 'run: npm install --global --force corepack && corepack enable';
  switch (project.packageManager) {
    case 'npm':
      return { install: findUp(project, 'package-lock.json') ? 'npm ci' : 'npm install --no-package-lock' };
    case 'pnpm':
      return { setUp: corepack, install: 'pnpm install --frozen-lockfile' };
    case 'yarn':
      return project.isModernYarn
        ? { setUp: corepack, install: 'yarn install --immutable' }
        : { install: 'yarn install --frozen-lockfile' };
    case 'bun':
      return { setUp: 'uses: oven-sh/setup-bun@v2', install: 'bun install --frozen-lockfile' };
  }
}
