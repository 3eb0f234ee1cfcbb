import { foldersAbove, isFixture, isWithin, joinPath } from '../../basics/repository-paths.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { readBunArgs } from './bun-args.js';
import { isBunTest } from './bun-files.js';
import { BunRunner } from './bun-runner.js';

const SIGNS_OF_BUN = /(?:^|\/)(?:bun\.lockb?|bunfig\.toml)$/;

export const bun: RunnerAdapter = {
  name: 'bun',
  kind: 'tests',
  step: 'tests',
  recognises: ({ program, args }) => program === 'bun' && readBunArgs(args).command === 'test',
  objection({ args }) {
    const { unknown } = readBunArgs(args);
    return unknown && `it is given ${unknown}`;
  },
  async implied(snapshot, found) {
    const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
    const all = [...files.keys()];
    if (!all.some((file) => SIGNS_OF_BUN.test(file))) return [];
    const running = found.filter(({ kind, notRun }) => kind === 'tests' && !notRun);
    const dirs = new Set<string>();
    for (const file of all.filter((each) => isBunTest(each) && !isFixture(each))) {
      // Bun reads the bunfig.toml of the folder that it starts in, and no other.
      const configured = foldersAbove(file).find((dir) => files.has(joinPath(dir, 'bunfig.toml')));
      const owner = packages.ownerOf(file)?.dir ?? '';
      const dir = configured ?? owner;
      const isRun = running.some(
        (check) => check.dir === owner || (check.tools.includes('bun') && isWithin(check.dir, file)),
      );
      if (!isRun && !dirs.has(dir) && /['"]bun:test['"]/.test((await snapshot.read(file)) ?? '')) dirs.add(dir);
    }
    return [...dirs].map((dir) => ({ dir, program: 'bun', args: ['test'] }));
  },
  open: (project, snapshot, copy) => new BunRunner(project, snapshot, copy),
};
