import { withFormatting } from '../../hooks/setup/format-written.js';
import { openProject } from '../../hooks/setup/project.js';
import { approve } from '../../lib/policy/waivers/approvals.js';
import { draftWaivers, findingsIn } from '../../lib/policy/waivers/draft-waivers.js';
import { readWaivers } from '../../lib/policy/waivers/read-waivers.js';
import { WAIVERS_FILE, type Waiver } from '../../lib/policy/waivers/types.js';
import { addWaivers } from '../../lib/policy/waivers/write-waivers.js';
import { recentReports } from '../../lib/report/save-report.js';
import { openJudgement } from '../../lib/running/open-judgement.js';
import { VerifyError } from '../../lib/verify-error.js';
import { confirm, personIsPresent } from '../ask.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';

const FLAGS = { reason: { type: 'string' }, report: { type: 'string' }, json: { type: 'boolean' } } as const;
const USAGE = 'Run `npx verify waive ID... --reason "why this is right"`, with ids from the report.';

/** Waives all of the given findings, or none. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const ids = [...new Set(positionals.flatMap((list) => list.split(',')).filter(Boolean))];
  const reason = values.reason?.trim() ?? '';
  if (ids.length === 0) throw new VerifyError('waive needs the id of a finding.', USAGE);
  if (!/[\p{L}\p{N}]/u.test(reason)) throw new VerifyError('waive needs a --reason that a reviewer can read.', USAGE);
  if (values.report !== undefined && !findingsIn(values.report)) {
    throw new VerifyError(`${values.report} is not a report.`, 'Pass a file that `verify gate --json` wrote.');
  }

  const judgement = await openJudgement({});
  await judgement.close();
  const { repository, state, policy } = judgement;
  const reports = [...(values.report === undefined ? [] : [values.report]), ...recentReports(state)];
  const waivers = draftWaivers(ids, reason, reports, await readWaivers(repository.root));

  const needPerson = waivers.filter(({ step }) => !policy.config.waivers?.selfService?.includes(step));
  if (needPerson.length > 0) {
    if (!personIsPresent()) throw needsPerson(needPerson);
    if (!(await confirm(question(waivers, reason)))) {
      printAnswer(values.json, { ok: false, waived: [] }, ['Nothing was waived.']);
      return 1;
    }
    for (const waiver of waivers) approve(repository, waiver);
  }
  await withFormatting(await openProject(process.cwd()), [WAIVERS_FILE], () => addWaivers(repository.root, waivers));
  printAnswer(values.json, { ok: true, waived: ids, file: WAIVERS_FILE }, [
    `Waived ${ids.join(', ')} in ${WAIVERS_FILE}. Run \`git add .verify\` to commit it with the change.`,
  ]);
  return 0;
}

function question(waivers: readonly Waiver[], reason: string): string {
  const described = waivers.map(
    ({ id, step, rule, file = '', message = '' }) =>
      `${id}  ${step}/${rule}  ${file}\n    ${message.replace(/\s+/g, ' ')}\n`,
  );
  const subject = waivers.length === 1 ? 'this finding' : `these ${waivers.length} findings`;
  return `${described.join('')}Reason: ${reason}\nWaive ${subject}?`;
}

function needsPerson(waivers: readonly Waiver[]): VerifyError {
  const steps = [...new Set(waivers.map(({ step }) => step))].join(' or ');
  return new VerifyError(
    `Nothing was waived: a finding of ${steps} needs a person to confirm at a terminal.`,
    'Fix the finding, or stop and ask a person to run this command in their own terminal, in this worktree.',
  );
}
