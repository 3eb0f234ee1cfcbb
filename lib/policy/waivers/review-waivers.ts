import { hash } from '../../basics/hash.js';
import { findingsOf } from '../../report/findings-of.js';
import type { Finding, StepReport } from '../../report/types.js';
import { UNAPPROVED_WAIVER, WAIVERS_FILE, type StoredWaiver } from './types.js';

/**
 * Lists the branch's waivers that no finding already shows, and refuses those that claim a self-service step for
 * another step's finding.
 */
export function reviewWaivers(
  reports: StepReport[],
  onBranch: readonly StoredWaiver[],
  selfServed: readonly StoredWaiver[],
): StepReport[] {
  const found = new Map(findingsOf(reports).map((finding) => [finding.id, finding]));
  const mislabelled = selfServed.flatMap((waiver) => {
    const realStep = found.get(waiver.id)?.step ?? waiver.step;
    return realStep === waiver.step ? [] : [wrongStep(waiver, realStep)];
  });
  const unseen = onBranch.filter(({ id }) => found.get(id)?.waived === undefined).map(forReviewer);

  const ran = reports.filter(({ status }) => status !== 'skipped');
  const host = ran.find(({ name }) => name === 'tampering') ?? ran[0];
  if (!host || mislabelled.length + unseen.length === 0) return reports;
  const findings = [...mislabelled, ...(host.findings ?? []), ...unseen];
  const status = mislabelled.length > 0 ? 'failure' : host.status;
  return reports.map((report) => (report === host ? { ...host, status, findings } : report));
}

function wrongStep(waiver: StoredWaiver, realStep: string): Finding {
  return {
    ...placeOf(waiver, UNAPPROVED_WAIVER),
    severity: 'error',
    message: `The waiver ${waiver.id} names the step ${waiver.step}, but its finding is from ${realStep}.`,
    hint: 'Remove it. Fix the finding, or stop and ask a person to run `npx verify waive`.',
  };
}

function forReviewer(waiver: StoredWaiver): Finding {
  const { id, step, rule, file, reason } = waiver;
  const subject = [[step, rule].filter(Boolean).join('/'), file].filter(Boolean).join(' in ');
  return {
    ...placeOf(waiver, 'branch-waiver'),
    severity: 'warning',
    message: `This branch waives ${id}${subject && ` (${subject})`}: ${reason || 'no reason was given.'}`,
    hint: 'It matched no finding of this run. Check the reason, and delete its line if it is no longer needed.',
  };
}

function placeOf({ digest, line }: StoredWaiver, rule: string): Pick<Finding, 'id' | 'rule' | 'file' | 'line'> {
  return { id: hash(rule, digest).slice(0, 8), rule, file: WAIVERS_FILE, line };
}
