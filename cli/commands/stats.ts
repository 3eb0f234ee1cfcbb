import { Repository } from '../../lib/change/git/repository.js';
import { computeStats } from '../../lib/report/history/compute-stats.js';
import { historyDirs } from '../../lib/report/history/history-files.js';
import { readHistory } from '../../lib/report/history/read-history.js';
import { recentCommits } from '../../lib/report/history/recent-commits.js';
import { statsText } from '../../lib/report/history/stats-text.js';
import { jsonLine } from '../../lib/report/terminal-text.js';
import { screenOf } from '../../lib/report/terminal/screen.js';
import { LocalState } from '../../lib/running/state/local-state.js';
import { VerifyError } from '../../lib/verify-error.js';
import { chooseFormat } from '../choose-format.js';
import { parseFlags } from '../parse-flags.js';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' }, format: { type: 'string' } });
  const format = values.json || values.format !== undefined ? chooseFormat(values) : 'pretty';
  if (positionals.length > 0 || (format !== 'json' && format !== 'pretty')) {
    throw new VerifyError(`stats does not take "${positionals[0] ?? format}".`, 'Run `npx verify stats [--json]`.');
  }
  const repository = await Repository.open(process.cwd());
  const { runs, damagedLines } = readHistory(historyDirs(repository, new LocalState(repository)));
  const stats = computeStats(runs);
  const commits = await recentCommits(repository, runs);
  process.stdout.write(
    format === 'json'
      ? `${jsonLine({ version: 1, ok: true, ...stats, commits, damagedLines })}\n`
      : statsText(stats, commits, damagedLines, screenOf(process.stdout)),
  );
  return 0;
}
