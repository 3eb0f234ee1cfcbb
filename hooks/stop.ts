import path from 'node:path';
import { lstat } from '../lib/basics/file-system.js';
import { hash } from '../lib/basics/hash.js';
import { buildId } from '../lib/basics/package-file.js';
import { Repository } from '../lib/change/git/repository.js';
import { runGit, splitNul } from '../lib/change/git/run-git.js';
import { recentReports } from '../lib/report/save-report.js';
import type { Report } from '../lib/report/types.js';
import { VerifyResult } from '../lib/report/verify-result.js';
import { runInDaemon } from '../lib/running/daemon/client.js';
import { LocalState } from '../lib/running/state/local-state.js';
import type { Agent } from './agent-names.js';
import { describeFailure } from './describe-failure.js';
import { firstText, type Payload } from './payload.js';
import { memorize, recall, type LastRun } from './stop-memory.js';

const MAX_IN_A_ROW = 3;

/** Why an agent may not stop yet. */
export async function whyNotStop(agent: Agent, { fields, cwd }: Payload): Promise<string | undefined> {
  if (fields.status === 'aborted' || fields.status === 'error' || Number(fields.loop_count) >= MAX_IN_A_ROW)
    return undefined;
  const repository = await Repository.open(cwd);
  const state = new LocalState(repository);
  const change = await fingerprint(repository);
  const id = hash(agent, firstText(fields.session_id, fields.sessionId, fields.conversation_id));
  const { lastRun, sessions } = recall(state);
  const known = lastRun?.change === change ? lastRun : undefined;
  const { sentBack = 0, gaveUpOn } = sessions[id] ?? {};

  if (change === undefined || (known && !known.failure)) {
    if (id in sessions) memorize(state, id, undefined);
    return undefined;
  }
  if (sentBack >= MAX_IN_A_ROW) {
    memorize(state, id, { sentBack: 0, gaveUpOn: change });
    return undefined;
  }
  const isNewTurn = fields.stop_hook_active === false || fields.loop_count === 0;
  if (gaveUpOn === change && !isNewTurn) return undefined;

  // A later run may have seen a fix that git does not, such as an install.
  const isStillTrue = known?.failure !== undefined && known.failure.reportPath === recentReports(state)[0];
  const run = isStillTrue ? known : await runLoop(cwd, change);
  memorize(state, id, run.failure && { sentBack: sentBack + 1 }, run);
  const heading = `\`verify loop\` does not pass (reminder ${sentBack + 1} of ${MAX_IN_A_ROW}). Fix this, or say why you cannot and ask a person.`;
  return run.failure && `${heading}\n${run.failure.text}`;
}

async function runLoop(cwd: string, change: string): Promise<LastRun> {
  const result = await loopResult(cwd);
  if (result.ok) return { change };
  // A crash says nothing about the change, so with no report to go by it is tried again.
  const reportPath = (result.exitCode === 1 && result.report.reportPath) || '';
  return { change, failure: { text: describeFailure(result), reportPath } };
}

async function loopResult(cwd: string): Promise<VerifyResult> {
  const warm = await runInDaemon(['loop', '--json'], cwd);
  if (warm) return new VerifyResult(JSON.parse(warm.stdout) as Report);
  const [{ judge }, { builtInSteps }] = await Promise.all([import('../lib/judge.js'), import('../steps/built-in.js')]);
  return judge({ cwd, command: 'loop' }, builtInSteps());
}

/** Changes whenever the uncommitted work does, without reading it. Undefined when there is none. */
async function fingerprint(repository: Repository): Promise<string | undefined> {
  const status = ['status', '--porcelain', '-z', '--untracked-files=all', '--no-renames'];
  const [output, head] = await Promise.all([runGit(status, repository.options()), repository.commit('HEAD')]);
  const files = splitNul(output)
    .map((entry) => entry.slice(3))
    .sort();
  const stamps = files.map((file) => {
    const stats = lstat(path.join(repository.root, file));
    return [file, stats?.size, stats?.mtimeMs, stats?.ctimeMs];
  });
  return files.length > 0 ? hash(buildId, head, stamps) : undefined;
}
