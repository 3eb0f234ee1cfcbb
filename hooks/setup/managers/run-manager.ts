import spawn from 'cross-spawn';
import { withoutGitVariables } from '../../../lib/change/git/git-env.js';
import { VerifyError } from '../../../lib/verify-error.js';
import type { Project } from '../project.js';

const TIMEOUT_MS = 60_000;

/** Runs a hook manager's own program in the repository root, and returns what it prints. */
export function runManager({ repository }: Project, [program = '', ...args]: readonly string[]): string {
  const env = { ...withoutGitVariables(process.env), NO_COLOR: '1' };
  const result = spawn.sync(program, args, { cwd: repository.root, env, encoding: 'utf8', timeout: TIMEOUT_MS });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? `${result.stderr}${result.stdout}`.trim().slice(0, 1000);
  throw new VerifyError(`The hook manager failed: ${cause}`, 'Fix what it reports, then run `npx verify init` again.');
}
