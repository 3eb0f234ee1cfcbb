import fs from 'node:fs';
import path from 'node:path';
import { Repository } from '../../lib/change/git/repository.js';
import { DEBTS } from '../../lib/policy/debts.js';
import { stopDaemons } from '../../lib/running/daemon/control.js';
import { commonStateDir, LocalState } from '../../lib/running/state/local-state.js';
import { privateHome } from '../../lib/running/state/private-home.js';
import { remove } from '../../lib/workspace/real-folder.js';
import { emptySlots } from '../../lib/workspace/tidy.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';

/** Removes what can be rebuilt. History, approvals, the open task and what a push owes stay. */
export async function run(args: string[]): Promise<number> {
  const { values } = parseFlags(args, { json: { type: 'boolean' } });
  const repository = await Repository.open(process.cwd());
  await stopDaemons(repository.root);
  remove(path.join(new LocalState(repository).dir, 'cache'));
  const common = commonStateDir(repository, '');
  for (const name of fs.readdirSync(common)) if (name !== DEBTS) remove(path.join(common, name));
  const inUse = emptySlots(privateHome(repository));
  const kept = inUse > 0 ? `, except ${inUse} that a run is using` : '';
  printAnswer(values.json, { ok: true, inUse }, [`Removed the cache and the private copies${kept}.`]);
  return 0;
}
