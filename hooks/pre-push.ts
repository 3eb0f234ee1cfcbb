import { Repository } from '../lib/change/git/repository.js';
import { runGit, splitNul } from '../lib/change/git/run-git.js';
import { judge } from '../lib/judge.js';
import { forgetDebt, readDebts, type Debt } from '../lib/policy/debts.js';
import { BUILT_IN_STEPS } from '../lib/policy/config/built-in-steps.js';
import type { VerifyResult } from '../lib/report/verify-result.js';
import type { RunOptions } from '../lib/running/types.js';
import { builtInSteps } from '../steps/built-in.js';

/** A commit, and the paths that it changes. */
interface Work {
  commit: string;
  paths: Set<string>;
}

/**
 * Runs what the commit hook deferred, on each tip that is about to be pushed. `refs` is what git gives its hook: lines
 * of "<local ref> <local id> <remote ref> <remote id>". Returns the first failure, or the last pass, if anything ran.
 */
export async function verifyPush(cwd: string, refs: string, host: RunOptions): Promise<VerifyResult | undefined> {
  const repository = await Repository.open(cwd);
  const debts = readDebts(repository);
  if (debts.length === 0) return undefined;
  const pushed: string[] = [];
  let result: VerifyResult | undefined;
  for (const [, local = '', remote = ''] of refs.matchAll(/ ([0-9a-f]{40,64}) \S+ ([0-9a-f]{40,64})\r?$/gm)) {
    // A deletion has an id of zeros, and a forced push may replace a commit that is not here.
    const [commit, known] = await Promise.all([repository.commit(local), repository.commit(remote)]);
    if (!commit || pushed.includes(commit)) continue;
    pushed.push(commit);
    const work = await unpushed(repository, [commit], known ? [known] : []);
    const owing = work.filter((each) => debts.some((debt) => owes(each, debt)));
    const due = debts.filter((debt) => owing.some((each) => owes(each, debt)));
    if (owing.length === 0) continue;
    const since = await baseOf(repository, owing);
    // A step of the user's own may have gone since, and --only refuses a name that it does not know.
    const skip = BUILT_IN_STEPS.filter((name) => due.every(({ steps }) => steps && !steps.includes(name)));
    result = await judge({ ...host, cwd, commit, since, skip }, builtInSteps());
    if (!result.ok) return result;
  }
  const elsewhere = await unpushed(repository, ['--all'], pushed);
  for (const debt of pushed.length > 0 ? debts : []) if (!elsewhere.some((each) => owes(each, debt))) forgetDebt(debt);
  return result;
}

function owes({ paths }: Work, debt: Debt): boolean {
  return debt.paths?.some((path) => paths.has(path)) ?? true;
}

/** What no remote has yet, oldest first. A merge has the paths that it takes from no parent as they are. */
async function unpushed(repository: Repository, tips: readonly string[], except: readonly string[]): Promise<Work[]> {
  const commits = await runGit(
    ['rev-list', '--reverse', '--topo-order', ...tips, '--not', '--remotes', ...except],
    repository.options(),
  );
  const args = ['diff-tree', '--stdin', '--always', '--root', '-r', '-c', '-z', '--name-only', '--no-renames'];
  const ids = new Set(commits.toString().split('\n'));
  const work: Work[] = [];
  for (const field of splitNul(await runGit(args, { ...repository.options(), input: commits }))) {
    if (ids.has(field)) work.push({ commit: field, paths: new Set() });
    else work.at(-1)?.paths.add(field);
  }
  return work;
}

/** The newest commit that has none of this work, or the empty string if the work starts the history. */
async function baseOf(repository: Repository, owing: readonly Work[]): Promise<string> {
  const first =
    owing.length > 1
      ? await repository.query('merge-base', '--octopus', ...owing.map(({ commit }) => commit))
      : owing[0]?.commit;
  if (first === undefined || !owing.some(({ commit }) => commit === first)) return first ?? '';
  return (await repository.commit(`${first}^`)) ?? '';
}
