import fs from 'node:fs';
import path from 'node:path';
import { Repository } from '../lib/change/git/repository.js';
import { GitError, runGit } from '../lib/change/git/run-git.js';
import { judge } from '../lib/judge.js';
import { privateHome } from '../lib/running/state/private-home.js';
import { builtInSteps } from '../steps/built-in.js';
import { describeFailure } from './describe-failure.js';
import { readGitCall, type GitCall } from './guard/git-call.js';
import { hasOption } from './shell/options.js';
import { UNKNOWN, type Call } from './shell/trace-shell.js';

const LOOKS_ONLY =
  /^(?:|cd|pushd|popd|pwd|ls|echo|printf|cat|grep|head|tail|wc|date|true|test|\[|export|set|sleep|verify|tsc|jest|vitest)$/;
const GIT_LOOKS_ONLY = /^(?:status|diff|log|show|branch|config|fetch|remote|rev-parse|ls-files)$/;
const SPLIT =
  'This shell runs no git hooks, so verifybuild checks each commit first, and cannot foresee this one. Run `git commit` as a command of its own.';

/** Verifies the commit that a command line is about to make, for a shell that runs no git hooks. */
export async function whyNotCommit(calls: readonly Call[]): Promise<string | undefined> {
  const staging: GitCall[] = [];
  let filesMayChange = false;
  let indexMayChange = false;
  for (const call of calls) {
    const git = call.isWrapper ? undefined : readGitCall(call);
    if (git && makesCommit(git)) {
      const readsFiles = stagingOf(git).length > 0;
      if (indexMayChange || (filesMayChange && readsFiles) || git.cwd.includes(UNKNOWN)) return SPLIT;
      const reason = await verifyCommit(git, staging);
      if (reason) return reason;
      indexMayChange = true;
    } else if (git?.command === 'merge') {
      if (await makesMergeCommit(git))
        return 'This shell runs no git hooks. Merge with `git merge --no-commit`, then run `git commit`, which verifybuild checks.';
      indexMayChange = true;
    } else if (git && canRehearse(git) && !filesMayChange) {
      staging.push(git);
      filesMayChange = git.command === 'rm' && !hasOption(git.parsed, '--cached');
    } else if (git) indexMayChange ||= !GIT_LOOKS_ONLY.test(git.command) && !startsBranch(git);
    else filesMayChange ||= !call.isWrapper && !LOOKS_ONLY.test(call.name) && call.args.join(' ') !== 'test';
    filesMayChange ||= call.outputs.some((file) => !file.startsWith('/dev/'));
  }
  return undefined;
}

/** Rehearses the staging on a copy of the index, and judges that copy as a git hook would. */
async function verifyCommit(commit: GitCall, staging: readonly GitCall[]): Promise<string | undefined> {
  const repository = await Repository.open(commit.cwd).catch(() => undefined);
  if (!repository) return undefined;
  const index = path.join(privateHome(repository), `commit-index-${process.pid}`);
  try {
    if (fs.existsSync(repository.indexFile)) fs.cpSync(repository.indexFile, index, { preserveTimestamps: true });
    const rehearsed = staging.map(({ command, args, cwd }) => ({
      cwd,
      args: [command, ...(command === 'rm' ? ['--cached'] : []), ...args],
    }));
    for (const { cwd, args } of [...rehearsed, ...stagingOf(commit).map((args) => ({ cwd: commit.cwd, args }))]) {
      await runGit(args, { ...repository.options({ GIT_INDEX_FILE: index }), cwd });
    }
    process.env.GIT_INDEX_FILE = index;
    const result = await judge({ cwd: repository.root, staged: true }, builtInSteps());
    return result.ok
      ? undefined
      : `verifybuild blocked this commit, and nothing in the command was run.\n${describeFailure(result)}`;
  } catch (error) {
    return error instanceof GitError
      ? `${error.message}\n${SPLIT}`
      : `The commit could not be verified: ${(error as Error).message}`;
  } finally {
    delete process.env.GIT_INDEX_FILE;
    fs.rmSync(index, { force: true });
  }
}

/** The git commands that stage what `commit -a` or `commit PATH` would. */
function stagingOf({ command, parsed }: GitCall): string[][] {
  if (command !== 'commit') return [];
  if (parsed.options.some(({ name }) => /^(?:-[ap]|--(?:all|patch|interactive|pathspec-from-file))$/.test(name)))
    return [['add', '--update', ':/']];
  if (parsed.operands.length === 0) return [];
  const paths = ['--', ...parsed.operands];
  if (hasOption(parsed, '-i', '--include')) return [['add', '--update', ...paths]];
  const others = ['reset', '--quiet', '--', ':/', ...parsed.operands.map((file) => `:(exclude)${file}`)];
  return [['add', '--update', ...paths], others];
}

function makesCommit({ command, parsed }: GitCall): boolean {
  return command === 'commit'
    ? !hasOption(parsed, '--dry-run', '--help', '-h')
    : command === 'merge' && hasOption(parsed, '--continue');
}

function canRehearse({ command, parsed, args }: GitCall): boolean {
  const isInteractive = hasOption(parsed, '-p', '--patch', '-i', '--interactive', '-e', '--edit');
  return /^(?:add|stage|rm)$/.test(command) && !isInteractive && !args.some((arg) => arg.includes(UNKNOWN));
}

function startsBranch({ command, parsed }: GitCall): boolean {
  return /^(?:checkout|switch)$/.test(command) && hasOption(parsed, '-b', '-c') && parsed.operands.length === 1;
}

async function makesMergeCommit({ parsed, cwd }: GitCall): Promise<boolean> {
  if (hasOption(parsed, '--no-commit', '--ff-only', '--squash', '--abort', '--quit')) return false;
  const repository = await Repository.open(cwd).catch(() => undefined);
  const other = await repository?.commit(parsed.operands[0] ?? '@{upstream}');
  if (!repository || !other) return false;
  const base = await repository.query('merge-base', 'HEAD', other);
  return base !== other && (hasOption(parsed, '--no-ff') || base !== (await repository.commit('HEAD')));
}
