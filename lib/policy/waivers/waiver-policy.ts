import type { Judgement } from '../../running/open-judgement.js';
import { WAIVERS_FILE, type WaiverPolicy } from './types.js';

const NO_WAIVERS: WaiverPolicy = {
  find: () => undefined,
  approved: [],
  unapproved: [],
  fingerprint: '',
  review: (reports) => reports,
};

export async function loadWaiverPolicy(judgement: Judgement): Promise<WaiverPolicy> {
  const text = await judgement.tree.read(WAIVERS_FILE);
  return text === undefined ? NO_WAIVERS : (await import('./judge-waivers.js')).judgeWaivers(text, judgement);
}
