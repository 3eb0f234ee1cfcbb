import { Repository } from '../../lib/change/git/repository.js';
import { jsonLine, terminalLine } from '../../lib/report/terminal-text.js';
import { screenOf } from '../../lib/report/terminal/screen.js';
import { killDescendants } from '../../lib/running/processes/kill-tree.js';
import type { RunOptions } from '../../lib/running/types.js';
import { VerifyError } from '../../lib/verify-error.js';
import { chooseFormat } from '../choose-format.js';
import { containSteps } from '../contain-steps.js';
import { parseFlags } from '../parse-flags.js';
import { listCommits, type Commit } from '../replay/list-commits.js';
import { replayCommit, type Replayed } from '../replay/replay-commit.js';
import { commitLine, replayText } from '../replay/replay-text.js';
import { summarize, type Replay } from '../replay/summarize.js';

const USAGE = 'Run `npx verify replay [--last N] [--from REF] [--only a,b] [--skip a,b] [--json]`.';
const FLAGS = {
  last: { type: 'string', default: '10' },
  from: { type: 'string', default: 'HEAD' },
  only: { type: 'string', multiple: true },
  skip: { type: 'string', multiple: true },
  json: { type: 'boolean' },
  format: { type: 'string' },
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const format = values.json || values.format !== undefined ? chooseFormat(values) : 'pretty';
  if (positionals.length > 0 || (format !== 'json' && format !== 'pretty'))
    throw new VerifyError(`replay does not take "${positionals[0] ?? format}".`, USAGE);
  if (!/^0*[1-9]\d{0,5}$/.test(values.last)) {
    const message = `--last takes a number of commits from 1 to 999999, not "${values.last}".`;
    throw new VerifyError(message, 'For example, --last 20.');
  }
  const [only, skip] = [values.only, values.skip].map((lists) => lists?.join().match(/[^,\s]+/g) ?? (lists && []));
  const { commits, notes } = await listCommits(await Repository.open(process.cwd()), values.from, Number(values.last));

  const { replayed, error } = await containSteps((signal) => replayAll(commits, { only, skip, signal }));
  const replay: Replay = { commits: replayed, ...summarize(replayed), notes, error };
  if (format === 'json') {
    const listed = replayed.map(({ mutated, ...commit }) => commit);
    process.stdout.write(`${jsonLine({ version: 1, ok: !error, ...replay, commits: listed })}\n`);
  } else if (replayed.length > 0) process.stdout.write(replayText(replay, screenOf(process.stdout)));
  if (error) process.stderr.write(`verify: ${terminalLine(error.message)}\n${terminalLine(error.hint)}\n`);
  return error ? 2 : 0;
}

async function replayAll(
  commits: readonly Commit[],
  options: RunOptions & { signal: AbortSignal },
): Promise<{ replayed: Replayed[]; error: Replay['error'] }> {
  const replayed: Replayed[] = [];
  for (const commit of commits) {
    const result = await replayCommit(commit, options);
    // A step that was cut short may have started processes behind the context's back.
    if (result.error) killDescendants(process.pid);
    if (options.signal.aborted) {
      const { message, hint } = options.signal.reason as VerifyError;
      return { replayed, error: { message, hint } };
    }
    replayed.push(result);
    process.stderr.write(`${replayed.length} of ${commits.length}  ${commitLine(result, screenOf(process.stderr))}\n`);
  }
  // One old commit that cannot be judged is a result. If none can be, the fault is in the flags or the set-up.
  return { replayed, error: replayed.every(({ error }) => error) ? replayed[0]?.error : undefined };
}
