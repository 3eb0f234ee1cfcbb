import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { once } from '../../../lib/basics/memo.js';
import { shellWord } from '../../../lib/report/command-line.js';
import { VerifyError } from '../../../lib/verify-error.js';
import { pathWithin } from '../../../lib/workspace/real-folder.js';
import { gateIn } from '../gate-in-script.js';
import { activeHuskyDir } from '../managers/husky.js';
import { detectManager, MANAGERS } from '../managers/index.js';
import { findLefthookConfig, jobsOf, type Section } from '../managers/lefthook-config.js';
import { isLefthookShim, lefthookProgram } from '../managers/lefthook.js';
import { defaultHooksDir, isGateConfigured } from '../managers/plain-git.js';
import { runManager } from '../managers/run-manager.js';
import { isExecutable, readText } from '../paths.js';
import { GIT_HOOKS, installCommand, type GitHook, type Project } from '../project.js';
import { ok, problem, RUN_INIT, warning, type Observation } from './observation.js';

type Fault = [message: string, fix: string];
type LefthookConfig = Partial<Record<GitHook, Section>>;

/** Follows each hook from the file that git runs, through any manager, to `verify --staged`. */
export function checkGitHooks(project: Project): Observation[] {
  // Lefthook's own view takes in lefthook-local.yml and `extends`.
  const lefthookConfig = once(
    () =>
      JSON.parse(
        runManager(project, [...(lefthookProgram(project) ?? []), 'dump', '--format', 'json']),
      ) as LefthookConfig,
  );
  const defers = (): boolean => {
    const files = [project.hooksDir, activeHuskyDir(project) ?? project.hooksDir].map((dir) =>
      path.join(dir, 'pre-commit'),
    );
    const config = path.join(project.repository.root, findLefthookConfig(project) ?? '');
    return [...[...files, config].map(readText), ...project.configuredHooks.commandsFor('pre-commit')].some((text) =>
      /--staged\s+--hook/.test(text),
    );
  };
  return GIT_HOOKS.map((hook): Observation => {
    const file = path.join(project.hooksDir, hook);
    const off = project.configuredHooks.switchedOff(hook);
    const unset = `Run \`git config --unset hook.${hook}.enabled\`, with --global if it is set there.`;
    if (off === 'here') return problem(hook, `hook.${hook}.enabled switches this hook off.`, unset);
    if (isGateConfigured(project, hook)) return ok(hook, "Git's configuration runs the gate.");
    const fault = whyNotCalled(project, file) ?? whyNotReached(project, hook, lefthookConfig);
    if (fault && hook === 'pre-push' && !defers())
      return { name: hook, status: 'skipped', message: 'Not needed: the commit hook defers nothing.' };
    if (fault) return problem(hook, ...fault);
    if (off) return warning(hook, `hook.${hook}.enabled will switch this hook off from git 2.55 on.`, unset);
    return ok(hook, `${shown(project, file)} runs the gate.`);
  });
}

function whyNotCalled(project: Project, file: string): Fault | undefined {
  const name = shown(project, file);
  if (!fs.existsSync(file))
    return project.ownsHooksDir ? [`${name} does not exist.`, missingFix(project)] : elsewhere(project);
  if (!isExecutable(file))
    return [`${name} is not executable, so git ignores it.`, `Run \`chmod +x ${shellWord(name)}\`.`];
  if (process.platform !== 'win32' && /^#!.*\r\n/.test(readText(file))) {
    return [`${name} has CRLF line endings, so it cannot start.`, 'Save it with LF line endings.'];
  }
  return undefined;
}

function whyNotReached(project: Project, hook: GitHook, lefthookConfig: () => LefthookConfig): Fault | undefined {
  const file = path.join(project.hooksDir, hook);
  const text = readText(file);
  const huskyDir = activeHuskyDir(project);
  if (huskyDir && gateIn(text, true) === 'runs' && huskyDir !== project.hooksDir) return undefined;
  if (huskyDir) return whyNotHusky(project, path.join(huskyDir, hook));
  if (gateIn(text) === 'runs') return undefined;
  if (isLefthookShim(text)) return whyNotLefthook(project, hook, lefthookConfig);
  if (project.ownsHooksDir) return whyNotScript(project, file, false);
  const callsOwnHooks = /(?:\.git|git(?:-common)?-dir\)?"?|GIT_DIR\}?"?)\/hooks\//.test(text);
  const own = path.join(defaultHooksDir(project), hook);
  return callsOwnHooks && isExecutable(own) ? whyNotScript(project, own, false) : elsewhere(project);
}

function whyNotScript(project: Project, file: string, stopsOnError: boolean): Fault | undefined {
  const name = shown(project, file);
  const gate = path.basename(file) === 'pre-push' ? '`verify hook pre-push`' : '`verify --staged`';
  const faults: Record<string, Fault> = {
    absent: [`${name} does not run ${gate}.`, RUN_INIT],
    unreachable: [`${name} ends before it runs ${gate}.`, `Remove its early \`exit\` or \`exec\`. ${RUN_INIT}`],
    ignored: [`${name} ignores a failure of ${gate}.`, 'End that line with `|| exit $?`.'],
  };
  return faults[gateIn(readText(file), stopsOnError)];
}

function whyNotHusky(project: Project, script: string): Fault | undefined {
  if (process.env.HUSKY === '0') return ['HUSKY=0 switches husky off.', 'Unset HUSKY.'];
  const startUp = [
    path.join(process.env.XDG_CONFIG_HOME ?? path.join(os.homedir(), '.config'), 'husky/init.sh'),
    path.join(os.homedir(), '.huskyrc'),
  ];
  const switchedOff = startUp.find((file) => /^(?:export\s+)?HUSKY=["']?0/m.test(readText(file)));
  if (switchedOff) return [`${switchedOff} switches husky off.`, 'Remove HUSKY=0 from it.'];
  return whyNotScript(
    project,
    script,
    path.dirname(script) !== project.hooksDir || readText(script).includes('husky.sh'),
  );
}

function whyNotLefthook(project: Project, hook: GitHook, config: () => LefthookConfig): Fault | undefined {
  const { LEFTHOOK = '', LEFTHOOK_EXCLUDE = '' } = process.env;
  if (/^(?:0|false)$/.test(LEFTHOOK)) return [`LEFTHOOK=${LEFTHOOK} switches lefthook off.`, 'Unset LEFTHOOK.'];
  if (!lefthookProgram(project))
    return ['lefthook is not installed.', `Run \`${installCommand(project, 'lefthook')}\`.`];
  let section: Section | undefined;
  try {
    section = config()[hook];
  } catch (error) {
    return [
      error instanceof VerifyError ? error.message : 'lefthook cannot read its configuration.',
      'Repair the lefthook configuration.',
    ];
  }
  const job = jobsOf(section).find(({ run }) => gateIn(String(run)) === 'runs');
  if (!job) return [`lefthook's ${hook} has no job that runs the gate.`, RUN_INIT];
  const excluded = [...LEFTHOOK_EXCLUDE.split(','), ...(section?.exclude_tags ?? [])];
  if ([job.name, job.tags].flat().some((tag) => tag && excluded.includes(tag))) {
    return ["The gate's lefthook job is excluded.", 'Take it out of LEFTHOOK_EXCLUDE and `exclude_tags`.'];
  }
  // A rebase runs neither hook, and a merge that git commits by itself runs pre-merge-commit.
  const isHarmless = (when: unknown): boolean =>
    !when || when === 'rebase' || when === 'merge-commit' || (when === 'merge' && hook === 'pre-commit');
  const [limit] =
    Object.entries({
      skip: ![section?.skip, job.skip].flat().every(isHarmless),
      only: section?.only ?? job.only,
      glob: job.glob,
    }).find(([, isSet]) => isSet) ?? [];
  return limit === undefined
    ? undefined
    : [
        `lefthook's \`${limit}\` keeps the gate from running on every ${hook}.`,
        `Move that \`${limit}\` to the other jobs, or remove it; look in lefthook-local.yml too.`,
      ];
}

function missingFix(project: Project): string {
  const { hooksPath, packageManager } = project;
  const manager = detectManager(project);
  if (!MANAGERS[manager].isAvailable(project))
    return `${manager} is not installed: run \`${installCommand(project, manager)}\`, then \`npx verify init\`.`;
  return hooksPath
    ? `core.hooksPath is ${hooksPath.value}. Run \`${packageManager} install\` here, or \`npx verify init\`.`
    : RUN_INIT;
}

function elsewhere(project: Project): Fault {
  const { hooksPath } = project;
  if (!hooksPath)
    return [
      `${shown(project, project.hooksDir)} links to a folder outside this repository.`,
      `Remove the link. ${RUN_INIT}`,
    ];
  const message = `core.hooksPath is "${hooksPath.value}" (${hooksPath.scope}), so git does not run this repository's hooks.`;
  if (hooksPath.scope === 'command')
    return [message, 'It comes from the environment: remove the GIT_CONFIG_* variables that set it.'];
  const isLocal = hooksPath.scope === 'local' || hooksPath.scope === 'worktree';
  const command = isLocal
    ? `git config --${hooksPath.scope} --unset core.hooksPath`
    : `git config --local core.hooksPath ${shellWord(defaultHooksDir(project))}`;
  return [message, `Run \`${command}\`, then \`npx verify init\`. The hooks in that folder then stop running here.`];
}

function shown({ repository }: Project, file: string): string {
  return pathWithin(repository.root, file) ?? file;
}
