import { groupBy } from '../../basics/group-by.js';
import { hash } from '../../basics/hash.js';
import { mergeHeads } from '../../change/git/find-base.js';
import type { Snapshot } from '../../change/types.js';
import type { Judgement } from '../../running/open-judgement.js';
import { isApproved } from './approvals.js';
import { reviewWaivers } from './review-waivers.js';
import { UNAPPROVED_WAIVER, WAIVERS_FILE, type StoredWaiver, type WaiverPolicy } from './types.js';

/** Why a waiver counts, or that it does not. */
type Standing = 'base' | 'branch' | 'approved' | 'self-service' | 'unapproved';

/** Decides which waivers of the judged tree's file count. */
export async function judgeWaivers(text: string, judgement: Judgement): Promise<WaiverPolicy> {
  // The parser takes longer to load than a cached run should.
  const parse = async (): Promise<StoredWaiver[]> => (await import('./parse-waivers.js')).parseWaivers(text);
  const waivers = await judgement.cache.remember(`waivers-${hash(text)}`, parse);
  const digestsIn = async (snapshots: readonly Snapshot[]): Promise<Set<string>> => {
    const found: StoredWaiver[][] = [];
    for (const snapshot of snapshots) {
      const committed = (await snapshot.read(WAIVERS_FILE)) ?? '';
      if (committed === text) found.push(waivers);
      else if (committed) found.push((await import('./parse-waivers.js')).salvageWaivers(committed));
    }
    return new Set(found.flat().map(({ digest }) => digest));
  };
  const inBase = await digestsIn(judgement.views.map(({ base }) => base));
  const onBranch = await digestsIn(await branchTips(judgement));
  const selfService = judgement.policy.config.waivers?.selfService ?? [];

  const standingOf = (waiver: StoredWaiver): Standing => {
    if (inBase.has(waiver.digest)) return 'base';
    if (onBranch.has(waiver.digest)) return 'branch';
    if (isApproved(judgement.repository, waiver)) return 'approved';
    return selfService.includes(waiver.step) && waiver.reason.trim() !== '' ? 'self-service' : 'unapproved';
  };
  const standings = waivers.map(standingOf);
  const having = (standing: Standing): StoredWaiver[] => waivers.filter((_, index) => standings[index] === standing);
  const accepted = waivers.filter((_, index) => standings[index] !== 'unapproved');
  const counting = groupBy(accepted, ({ id }) => id);

  return {
    find(step, { id, rule }) {
      if (rule === UNAPPROVED_WAIVER) return undefined;
      // The step must be the finding's own, or naming a self-service step would waive anything.
      const waiver = counting.get(id)?.find((candidate) => candidate.step === step || candidate.step === '');
      return waiver && { ...waiver, reason: waiver.reason || 'No reason was given.' };
    },
    approved: [...having('branch'), ...having('approved'), ...having('self-service')],
    unapproved: having('unapproved'),
    fingerprint: hash(standings),
    review: (reports) => reviewWaivers(reports, having('branch'), having('self-service')),
  };
}

/** With --since and in gate, the commits that the working tree stands on. */
function branchTips({ scope, head, repository, snapshotOf }: Judgement): Promise<Snapshot[]> {
  const judgesBranch = head !== null && (scope.mode === 'since' || scope.mode === 'gate');
  const commits = judgesBranch ? [head, ...mergeHeads(repository)] : [];
  return Promise.all(commits.map((commit) => snapshotOf(commit, 'branch')));
}
