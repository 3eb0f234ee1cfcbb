import fs from 'node:fs';
import path from 'node:path';
import { joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { filesWithin } from '../runner-support.js';
import type { Listing, TestProject } from '../types.js';

const PROGRAMS = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'firefox'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app',
  '/Applications/Firefox.app',
  ...['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].map((name) => `%${name}%\\Google\\Chrome\\Application`),
];
const BRINGS_ITS_BROWSER = /puppeteer|playwright|jsdom|phantom|electron|_BIN\b/i;

/** Karma's tests are one suite if a browser can be found for them, and are named as unchecked otherwise. */
export async function karmaListing(snapshot: Snapshot, { dir, env, check }: TestProject): Promise<Listing> {
  const configs = filesWithin(dir, await snapshot.files()).filter((file) => /karma[^/]*\.[cm]?[jt]s$/.test(file));
  const texts = await Promise.all(configs.map((file) => snapshot.read(joinPath(dir, file))));
  if (BRINGS_ITS_BROWSER.test(texts.join()) || hasBrowser({ ...process.env, ...env }))
    return { suites: [{ file: undefined, variant: '', cannotMutate: 'it runs in a browser' }], setupFiles: [] };
  const what = `the tests of \`${check?.text}\`${dir && ` in ${dir}`}`;
  const why = 'Karma needs a browser, and none was found; install Chrome or set CHROME_BIN';
  return { suites: [], setupFiles: [], unchecked: [{ what, why }] };
}

/** Looks where Karma's launchers do. */
function hasBrowser(env: NodeJS.ProcessEnv): boolean {
  const onPath = (env.PATH ?? '').split(path.delimiter).flatMap((dir) => PROGRAMS.map((name) => path.join(dir, name)));
  const installed = APPLICATIONS.map((folder) => folder.replace(/%(.+)%/, (_, name: string) => env[name] ?? '?'));
  const isNamed = ['CHROME', 'CHROMIUM', 'FIREFOX', 'EDGE'].some((name) => env[`${name}_BIN`]);
  return isNamed || [...onPath, ...installed].some((file) => fs.existsSync(file));
}
