import type { Repository } from '../../lib/change/git/repository.js';
import { plural } from '../../lib/report/wording.js';
import { VerifyError } from '../../lib/verify-error.js';

export interface Commit {
  commit: string;
  /** A merge has several, and is judged against the first: as all that its branch brought. */
  parents: string[];
  subject: string;
  date: string;
}

const DEEPEN = 'Fetch more of it with `git fetch --deepen N`.';

/** The last commits of the line that leads to `from`, newest first. */
export async function listCommits(
  repository: Repository,
  from: string,
  count: number,
): Promise<{ commits: Commit[]; notes: string[] }> {
  const tip = await repository.commit(from);
  if (!tip && from === 'HEAD') throw new VerifyError('There are no commits to replay.', 'Run `npx verify` instead.');
  if (!tip) throw new VerifyError(`"${from}" names no commit.`, 'Give --from a branch, a tag or a commit id.');
  const flags = ['--first-parent', '--no-show-signature', `--max-count=${count}`, '--format=%H%x00%P%x00%cI%x00%s'];
  const log = await repository.query('log', ...flags, tip, '--');
  if (!log) throw new VerifyError(`The history of ${from} cannot be read.`, 'Check that `git log` works here.');
  const commits = log.split('\n').map((line): Commit => {
    const [commit = '', parents = '', date = '', subject = ''] = line.split('\0');
    return { commit, parents: parents.split(' ').filter(Boolean), subject, date };
  });

  const oldest = commits.at(-1) as Commit;
  if (!(await lacksItsParent(repository, oldest)))
    return {
      commits,
      notes: commits.length < count ? [`The history has only ${plural(commits.length, 'commit')}.`] : [],
    };
  const cause = `This clone is shallow, and lacks the parent of ${oldest.commit.slice(0, 7)}.`;
  if (commits.length === 1) throw new VerifyError(cause, DEEPEN);
  return { commits: commits.slice(0, -1), notes: [`${cause} ${DEEPEN}`] };
}

/** Where a shallow clone ends, git shows a first commit that adds every file. The object itself still names its parent. */
async function lacksItsParent(repository: Repository, { commit, parents }: Commit): Promise<boolean> {
  return (
    parents.length === 0 && /^tree \w+\nparent /.test((await repository.query('cat-file', 'commit', commit)) ?? '')
  );
}
