import path from 'node:path';
import { withoutGitVariables } from '../../change/git/git-env.js';
import type { ExecOptions } from './types.js';

/** Set when verify itself runs under a test runner; they would change how the project's tools behave. */
const RUNNER_VARIABLES = ['JEST_WORKER_ID', 'NODE_TEST_CONTEXT', '__STRYKER_ACTIVE_MUTANT__', 'FORCE_COLOR'];

/** The environment for a tool: cut off from the user's repository, with local binaries first as in `npm run`. */
export function toolEnv(cwd: string, extra: ExecOptions['env']): NodeJS.ProcessEnv {
  const inherited = Object.entries(withoutGitVariables(process.env));
  const env = Object.fromEntries(inherited.filter(([name]) => !RUNNER_VARIABLES.includes(name)));
  const pathKey = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const binDirs: string[] = [];
  for (let dir = cwd; dir !== path.dirname(dir); dir = path.dirname(dir)) {
    binDirs.push(path.join(dir, 'node_modules', '.bin'));
  }
  const searchPath = [...binDirs, env[pathKey], path.dirname(process.execPath)].filter(Boolean).join(path.delimiter);
  return { ...env, [pathKey]: searchPath, PWD: cwd, ...extra };
}
