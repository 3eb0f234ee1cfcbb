import { execaSync } from 'execa';
import { withoutGitVariables } from '../../../lib/change/git/git-env.js';
import { VerifyError } from '../../../lib/verify-error.js';
import type { Project } from '../project.js';

const TIMEOUT_MS = 60_000;

/** Runs a hook manager's own program in the repository root, and returns what it prints. */
export function runManager({ repository }: Project, [program = '', ...args]: readonly string[]): string {
  const env = { ...withoutGitVariables(process.env), NO_COLOR: '1' };
  const result = execaSync(program, args, {
    cwd: repository.root,
    env,
    extendEnv: false,
    timeout: TIMEOUT_MS,
    reject: false,
  });
  if (!result.failed) return result.stdout;
  const cause = `${result.stderr}${result.stdout}`.trim().slice(0, 1000) || result.shortMessage;
  throw new VerifyError(`The hook manager failed: ${cause}`, 'Fix what it reports, then run `npx verify init` again.');
}
