import fs from 'node:fs';
import { decodeText } from '../../basics/decode-text.js';
import { orUndefined } from '../../basics/or-undefined.js';
import { findingsOf, type StepFinding } from '../../report/findings-of.js';
import { TOOL_ERROR, type Report } from '../../report/types.js';
import { VerifyError } from '../../verify-error.js';
import { storedWaiver } from './parse-waivers.js';
import { UNAPPROVED_WAIVER, type StoredWaiver, type Waiver } from './types.js';

type Subject = Omit<Waiver, 'reason'>;

const MAX_MESSAGE = 240;
const NEVER_WAIVED = new Map([
  [TOOL_ERROR, 'It means that nothing was checked. Repair the tool as the finding says.'],
  [UNAPPROVED_WAIVER, 'Remove that waiver, or approve it by waiving the id that it names.'],
]);

/**
 * A waiver for each id, described by the first report that has it. Failing that, by the waiver that the file already
 * holds, as after a cherry-pick of a colleague's commit.
 */
export function draftWaivers(
  ids: readonly string[],
  reason: string,
  reportFiles: readonly string[],
  existing: readonly Waiver[],
): StoredWaiver[] {
  const wanted = new Set(ids);
  const subjects = new Map<string, Subject>();
  const consider = (subject: Subject): void => {
    if (wanted.has(subject.id) && !subjects.has(subject.id)) subjects.set(subject.id, subject);
  };
  for (const file of reportFiles) if (subjects.size < wanted.size) findingsIn(file)?.forEach(consider);
  existing.filter(({ step }) => step !== '').forEach(consider);

  const unknown = ids.filter((id) => !subjects.has(id));
  if (unknown.length > 0) throw unknownIds(unknown);
  return [...subjects.values()].map(({ id, step, rule, file, message }) => {
    const remedy = NEVER_WAIVED.get(rule);
    if (remedy) throw new VerifyError(`${id} has the rule ${rule}, which cannot be waived.`, remedy);
    return storedWaiver(id, { step, rule, file, reason, message: message?.slice(0, MAX_MESSAGE) });
  });
}

/** Undefined if the file is not a report. */
export function findingsIn(reportFile: string): StepFinding[] | undefined {
  return orUndefined(() => findingsOf((JSON.parse(decodeText(fs.readFileSync(reportFile))) as Report).steps));
}

function unknownIds(ids: readonly string[]): VerifyError {
  return new VerifyError(
    `No recent report of this worktree has a finding with the id ${ids.join(' or ')}.`,
    'Run the check that showed it again, in this worktree. If CI showed it, run `npx verify gate --only STEP` on ' +
      "the same branch first, or pass CI's JSON report with --report FILE.",
  );
}
