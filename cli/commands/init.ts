import path from 'node:path';
import { agentNamed } from '../../hooks/agent-names.js';
import { checkGitHooks } from '../../hooks/setup/doctor/check-git-hooks.js';
import { describeChecksOf } from '../../hooks/setup/doctor/describe-checks.js';
import { withFormatting } from '../../hooks/setup/format-written.js';
import { MANAGER_NAMES } from '../../hooks/setup/managers/types.js';
import {
  describeProject,
  planHooksOnly,
  planInit,
  planUninstall,
  type Found,
  type InitOptions,
} from '../../hooks/setup/plan-init.js';
import type { Change } from '../../hooks/setup/plan.js';
import { openProject, type Project } from '../../hooks/setup/project.js';
import { terminalText } from '../../lib/report/terminal-text.js';
import { ignoreExpected, VerifyError } from '../../lib/verify-error.js';
import { describeSection } from '../describe-section.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';

const FLAGS = {
  agent: { type: 'string', multiple: true },
  manager: { type: 'string' },
  ci: { type: 'string' },
  'dry-run': { type: 'boolean' },
  uninstall: { type: 'boolean' },
  'hooks-only': { type: 'boolean' },
  json: { type: 'boolean' },
} as const;
const DONE = { create: 'created', update: 'updated', remove: 'removed', move: 'moved', run: 'ran' };

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  if (positionals.length > 0) {
    throw new VerifyError(`Unexpected argument "${positionals[0]}".`, 'Name an agent with --agent NAME.');
  }
  const options: InitOptions = {
    agents: values.agent && [...new Set(values.agent.flatMap((names) => names.split(',')).map(agentNamed))],
    manager: oneOf('--manager', values.manager, MANAGER_NAMES),
    ci: oneOf('--ci', values.ci, ['github']) !== undefined,
  };
  const dryRun = values['dry-run'] ?? false;
  if (values['hooks-only'] && !values.uninstall && !dryRun) return installHooks(options);

  const project = await openProject(process.cwd());
  const plan = (values.uninstall ? planUninstall : values['hooks-only'] ? planHooksOnly : planInit)(project, options);
  const found = values.uninstall ? undefined : describeProject(project, options);
  const written = plan.changes.flatMap(({ action, subject }) =>
    action === 'create' || action === 'update' ? subject : [],
  );
  if (!dryRun) await withFormatting(project, values.uninstall ? [] : written, () => plan.apply());
  const checks = found ? await describeChecksOf(project) : [];

  const outcome = values.uninstall || dryRun ? { ok: true, notes: [] } : await checkOutcome();
  const notes = [...plan.notes, ...outcome.notes];
  const report = { ok: outcome.ok, dryRun, found, checks, changes: plan.changes, notes };
  const lines = [
    ...(found ? [describeFound(found), ...describeSection('Checks', checks)] : []),
    ...describeChanges(plan.changes, dryRun),
    ...notes,
    ...(found ? ['To see what your last commits would have met, run `npx verify replay`.'] : []),
  ];
  printAnswer(values.json, report, lines);
  return report.ok ? 0 : 1;
}

/** Run by the project's install script, so it is silent where there is nothing to guard, and keeps off stdout. */
async function installHooks(options: InitOptions): Promise<number> {
  const project = await openProject(process.cwd()).catch(ignoreExpected);
  if (!project || (process.env.npm_lifecycle_event && !(await isTracked(project)))) return 0;
  const plan = planHooksOnly(project, options);
  plan.apply();
  const changes = plan.changes.length > 0 ? describeChanges(plan.changes, false) : [];
  for (const line of [...changes, ...plan.notes, ...(await checkOutcome()).notes]) {
    process.stderr.write(`verify: ${terminalText(line.trim())}\n`);
  }
  return 0;
}

/** A project that was merely unpacked inside some other repository must not put hooks in that one. */
async function isTracked({ repository, folders }: Project): Promise<boolean> {
  return (
    folders.length === 1 || Boolean(await repository.query('ls-files', '--', path.join(folders[0], 'package.json')))
  );
}

/** Says why the gate will still not fire. Only a hooks folder that init may not write counts as its own failure. */
async function checkOutcome(): Promise<{ ok: boolean; notes: string[] }> {
  const project = await openProject(process.cwd());
  const problem = checkGitHooks(project).find(({ status }) => status === 'problem');
  return {
    ok: !problem || project.ownsHooksDir,
    notes: problem ? [`The gate will not fire: ${problem.message} ${problem.fix}`] : [],
  };
}

function describeFound({ packageManager, tools, hookManager, agents }: Found): string {
  return [
    `Package manager: ${packageManager}`,
    `Tools: ${tools.join(', ') || 'none found'}`,
    `Hooks: ${hookManager === 'git' ? 'plain git hooks' : hookManager}`,
    `Agents: ${agents.join(', ') || 'none found'}`,
  ].join('\n');
}

function describeChanges(changes: readonly Change[], dryRun: boolean): string[] {
  if (changes.length === 0) return ['Nothing to change.'];
  return changes.map(({ action, subject }) => `  ${dryRun ? `would ${action}` : DONE[action]} ${subject}`);
}

function oneOf<T extends string>(flag: string, value: string | undefined, known: readonly T[]): T | undefined {
  const match = known.find((name) => name === value);
  if (value === undefined || match) return match;
  throw new VerifyError(`${flag} does not take "${value}".`, `Use ${flag} ${known.join('|')}.`);
}
