import fs from 'node:fs';
import path from 'node:path';
import { withoutGitVariables } from '../../change/git/git-env.js';
import type { ExecOptions } from './types.js';

/** Set by a test runner, `npx` or a script that verify itself runs under. They would mislead the project's tools. */
const OUR_CALLER =
  /^(?:JEST_WORKER_ID|NODE_TEST_CONTEXT|__STRYKER_ACTIVE_MUTANT__|FORCE_COLOR|PROJECT_CWD|npm_(?:package|lifecycle)_.*)$/;
/** `git commit` sets these for its hooks, and GIT_INDEX_FILE beside them. */
const COMMIT_DETAIL = /^GIT_(?:AUTHOR_(?:NAME|EMAIL|DATE)|EDITOR|EXEC_PATH)$/;

/** The environment for a tool: cut off from the user's repository, and otherwise as `npm run` makes it in `cwd`. */
export function toolEnv(cwd: string, extra: ExecOptions['env']): NodeJS.ProcessEnv {
  const isInHook = process.env.GIT_INDEX_FILE !== undefined;
  const inherited = Object.entries(withoutGitVariables(process.env));
  const env = Object.fromEntries(
    inherited.filter(([name]) => !OUR_CALLER.test(name) && !(isInHook && COMMIT_DETAIL.test(name))),
  );
  const pathKey = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const folders: string[] = [];
  for (let dir = cwd; dir !== path.dirname(dir); dir = path.dirname(dir)) folders.push(dir);
  const binDirs = folders.map((dir) => path.join(dir, 'node_modules', '.bin'));
  const searchPath = [...binDirs, env[pathKey], path.dirname(process.execPath)].filter(Boolean).join(path.delimiter);
  return {
    ...packageManagerDefaults(),
    ...env,
    ...packagePaths(cwd, folders),
    [pathKey]: searchPath,
    PWD: cwd,
    ...extra,
  };
}

function packagePaths(cwd: string, folders: readonly string[]): Record<string, string> {
  const owner = folders.find((dir) => fs.existsSync(path.join(dir, 'package.json'))) ?? cwd;
  return {
    INIT_CWD: cwd,
    npm_package_json: path.join(owner, 'package.json'),
    npm_config_local_prefix: folders.find((dir) => fs.existsSync(path.join(dir, '.git'))) ?? owner,
    npm_command: 'run',
  };
}

/** Those of the npm that comes with this Node, for a run that no package manager started. */
function packageManagerDefaults(): Record<string, string | undefined> {
  const { execPath, version, platform, arch } = process;
  const npm = ['..', '../../lib'].map((dir) => path.join(execPath, dir, 'node_modules/npm/bin/npm-cli.js'));
  return {
    NODE: execPath,
    npm_node_execpath: execPath,
    npm_execpath: npm.find((file) => fs.existsSync(file)),
    npm_config_user_agent: `npm/? node/${version} ${platform} ${arch}`,
  };
}
