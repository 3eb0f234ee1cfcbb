import { Repository } from '../../lib/change/git/repository.js';
import { startTask } from '../../lib/policy/task/start-task.js';
import { hasTaskFile, readTask, removeTask } from '../../lib/policy/task/task-store.js';
import { VerifyResult } from '../../lib/report/verify-result.js';
import { withJudgement } from '../../lib/running/open-judgement.js';
import { LocalState } from '../../lib/running/state/local-state.js';
import { VerifyError } from '../../lib/verify-error.js';
import { confirm, personIsPresent } from '../ask.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';
import { runSubcommand } from '../run-subcommand.js';
import { checklistLines, runChecklist } from '../task/checklist.js';
import { readCriteria } from '../task/read-criteria.js';

const NO_TASK = 'No task is open in this worktree.';
const HOW_TO_START = 'Start one with `npx verify task start`.';

export function run(args: string[]): Promise<number> {
  return runSubcommand('task', { start, show, done, drop }, args);
}

async function start(args: string[]): Promise<number> {
  const criteria = readCriteria(args);
  const task = await withJudgement({}, (judgement) => startTask(judgement, criteria));
  printAnswer(args.includes('--json'), { ok: true, task }, [
    `Started the task${task.title ? ` "${task.title}"` : ''}. Every run in this worktree now enforces its criteria.`,
    'See them with `npx verify task show`, and finish with `npx verify task done`.',
  ]);
  return 0;
}

async function show(args: string[]): Promise<number> {
  const { json, state } = await open(args);
  const task = readTask(state);
  if (!task) {
    printAnswer(json, { ok: true, task: null, criteria: [] }, [`${NO_TASK} ${HOW_TO_START}`]);
    return 0;
  }
  const checklist = await runChecklist({ runChecks: false });
  printAnswer(json, { ok: true, task, criteria: checklist.items }, checklistLines(task, checklist));
  return 0;
}

async function done(args: string[]): Promise<number> {
  const { json, state } = await open(args);
  const task = readTask(state);
  if (!task) throw new VerifyError(NO_TASK, HOW_TO_START);
  const checklist = await runChecklist({ runChecks: true });
  const { ok, report, exitCode } = checklist.result;
  if (ok) removeTask(state);

  const description = 'The task is still open. Meet its criteria and run this again, or stop and ask a person.';
  const nextActions = ok ? [] : [{ command: 'npx verify task done', description }];
  const answer = new VerifyResult({ ...report, command: 'verify task done', nextActions }).toJSON();
  printAnswer(json, { ...answer }, [...checklistLines(task, checklist), '', ok ? 'The task is closed.' : description]);
  return exitCode;
}

/** Closes the task whatever its state, so it is for people only. */
async function drop(args: string[]): Promise<number> {
  const { json, state } = await open(args);
  if (!hasTaskFile(state)) throw new VerifyError(NO_TASK, HOW_TO_START);
  if (!personIsPresent()) {
    const hint = 'Finish it with `npx verify task done`, or stop and ask a person to run this in their own terminal.';
    throw new VerifyError('Dropping a task needs a person to confirm at a terminal.', hint);
  }
  const ok = await confirm('Drop the open task without checking its criteria?');
  if (ok) removeTask(state);
  printAnswer(json, { ok }, [ok ? 'Dropped the task.' : 'The task is still open.']);
  return ok ? 0 : 1;
}

async function open(args: string[]): Promise<{ json: boolean | undefined; state: LocalState }> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' } });
  if (positionals.length > 0) {
    throw new VerifyError(`Unexpected argument "${positionals[0]}".`, 'A worktree has one task, so leave it out.');
  }
  return { json: values.json, state: new LocalState(await Repository.open(process.cwd())) };
}
