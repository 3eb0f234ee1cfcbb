import { pathsOf, plural } from '../../lib/internal.js';
import { globMatcher, type ChangeSet, type FindingInput, type StepContext, type Task } from '../../lib/step-api.js';
import { changedLineCount, countedFiles } from './measure.js';
import { newDependencies } from './new-dependencies.js';
import { runCheck } from './run-check.js';

/** One line of a task's checklist. It holds if it is not `due` and has no findings. */
export interface Criterion {
  text: string;
  findings: FindingInput[];
  /** A check that was not run. */
  due?: boolean;
}

const OR_ASK = 'If the task needs it, stop and ask a person.';

export async function assessTask(
  task: Task,
  context: StepContext,
  { runChecks }: { runChecks: boolean },
): Promise<Criterion[]> {
  const changes = (await context.taskChanges()) ?? context.changes;
  const files = countedFiles(changes);
  const criteria: Criterion[] = [];
  if (task.allow.length > 0) criteria.push(scope(task.allow, changes));
  if (task.maxFiles !== undefined) criteria.push(size('file', files.length, task.maxFiles));
  if (task.maxLines !== undefined) criteria.push(size('line', await changedLineCount(changes, files), task.maxLines));
  if (task.noNewDependencies) criteria.push(await dependencies(changes, context));
  for (const command of task.checks) {
    const failure = runChecks ? await runCheck(command, context) : undefined;
    criteria.push({ text: `\`${command}\` passes`, findings: failure ? [failure] : [], due: !runChecks });
  }
  // A waiver stays in the repository, and must not open the fence of a later task.
  for (const finding of criteria.flatMap(({ findings }) => findings)) {
    finding.fingerprint = `${task.startedAt} ${finding.fingerprint ?? ''}`;
  }
  return criteria;
}

function scope(allow: readonly string[], changes: ChangeSet): Criterion {
  const matches = globMatcher(allow);
  const globs = allow.join(', ');
  const outside = pathsOf(countedFiles(changes)).filter((file) => !matches(file));
  const findings = outside.map((file) => ({
    rule: 'out-of-scope',
    file,
    message: `${file} is outside the task, which allows only ${globs}.`,
    hint: `Undo the task's changes to this file, committed ones too. ${OR_ASK}`,
  }));
  return { text: `changes only ${globs}`, findings };
}

function size(unit: string, actual: number, limit: number): Criterion {
  const finding = {
    rule: 'change-size',
    message: `The task has changed ${plural(actual, unit)} since its start, and allows ${limit}.`,
    hint: `Undo what the task does not need; committing does not reset the count. ${OR_ASK}`,
    fingerprint: unit,
  };
  return {
    text: `changes at most ${plural(limit, unit)} (${actual} so far)`,
    findings: actual > limit ? [finding] : [],
  };
}

async function dependencies(changes: ChangeSet, { tree }: StepContext): Promise<Criterion> {
  const findings = (await newDependencies(changes, tree)).map(({ name, file, line }) => ({
    rule: 'new-dependency',
    file,
    line,
    message: `${name} is a new dependency, and the task allows none.`,
    hint: `Remove it, and use what the project already has. ${OR_ASK}`,
    fingerprint: name,
  }));
  return { text: 'adds no dependency', findings };
}
