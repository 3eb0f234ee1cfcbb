import { joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { packagesImplying } from '../../testing/implied-runner.js';
import { filesWithin } from '../../testing/runner-support.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { MochaRunner } from './mocha-runner.js';

/** Mocha's own command line gets them all. These mean the same for some of the files as for all. */
const UNDERSTOOD = new RegExp(
  `^-(?:[AbcCfgijnOpRrSstuw]|-(?:no-)?(?:${[
    'allow-uncaught|async-only|bail|check-leaks|colors?|config|delay|diff|dry-run|exclude|exit|extension|fail-zero|fgrep',
    'fail-hook-affected-tests|file|forbid-only|forbid-pending|full-trace|globals?|grep|ignore|inline-diffs|invert|jobs',
    'node-option|package|parallel|posix-exit-codes|recursive|reporter|reporter-options?|require|retries|slow|sort|spec',
    'timeouts?|ui|watch|watch-(?:extensions|files|ignore)',
    // It hands these to Node.
    'import|loader|conditions|enable-source-maps|expose[-_]gc|max[-_]old[-_]space[-_]size|preserve-symlinks|warnings',
    'deprecation|throw-deprecation|(?:experimental|trace|harmony|v8)[\\w-]*|unhandled-rejections',
  ].join('|')}))(?:=|$)`,
);
const NYC_CONFIG = /^(?:\.nycrc(?:\.\w+)?|nyc\.config\.[cm]?js)$/;

export const mocha: RunnerAdapter = {
  name: 'mocha',
  kind: 'tests',
  step: 'tests',
  package: 'mocha',
  recognises: ({ program }) => program === 'mocha' || program === '_mocha',
  async objection({ args, dir, measuredBy }, snapshot) {
    const unknown = args.find((arg) => arg === 'inspect' || (arg.startsWith('-') && !UNDERSTOOD.test(arg)));
    if (unknown !== undefined) return `it is given ${unknown}`;
    return measuredBy === 'nyc' && (await nycPreloads(snapshot, dir)) ? 'nyc loads modules for it' : undefined;
  },
  async implied(snapshot, found) {
    const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
    // Other runners, such as Karma and WebdriverIO, also have mocha installed.
    const isSetUp = (dir: string): boolean =>
      packages.ownerOf(joinPath(dir, 'package.json'))?.manifest.mocha !== undefined ||
      filesWithin(dir, files).some((file) => /^(?:\.mocharc\.\w+|test\/[^/]+\.[cm]?js)$/.test(file));
    const dirs = await packagesImplying(snapshot, found, 'mocha', ['.mocharc']);
    return dirs.filter(isSetUp).map((dir) => ({ dir, program: 'mocha' }));
  },
  open: (project, snapshot, copy) => new MochaRunner(project, snapshot, copy),
};

/** Its configuration is often where a project registers ts-node or Babel. */
async function nycPreloads(snapshot: Snapshot, dir: string): Promise<boolean> {
  const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
  const configs = filesWithin(dir, files).filter((file) => NYC_CONFIG.test(file));
  const texts = await Promise.all(configs.map((file) => snapshot.read(joinPath(dir, file))));
  const inManifest = JSON.stringify(packages.ownerOf(joinPath(dir, 'package.json'))?.manifest.nyc);
  return /require|babel/.test([inManifest, ...texts].join());
}
