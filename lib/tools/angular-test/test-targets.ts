import { joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { parseJsonc } from '../../source/graph/read-layout.js';
import type { NgArgs } from './ng-args.js';

interface Options {
  runner?: string;
  browsers?: string[];
  setupFiles?: string[];
  providersFile?: string;
  coverage?: boolean;
  coverageThresholds?: object;
}

interface Target {
  builder?: string;
  options?: Options;
  configurations?: Record<string, Options>;
  defaultConfiguration?: string;
}

interface Workspace {
  projects?: Record<string, Partial<Record<'architect' | 'targets', { test?: Target }>>>;
}

export interface TestTarget extends Omit<Options, 'runner'> {
  runner: 'vitest' | 'karma' | 'other';
}

/** What `ng test` would run, by angular.json and its arguments: one target for each Angular project. */
export async function testTargets(snapshot: Snapshot, dir: string, { project, flags }: NgArgs): Promise<TestTarget[]> {
  const workspace = parseJsonc(await snapshot.read(joinPath(dir, 'angular.json'))) as Workspace;
  const valueOf = (...names: string[]): string | undefined => flags.findLast(({ name }) => names.includes(name))?.value;
  return Object.entries(workspace.projects ?? {}).flatMap(([name, { architect, targets }]): TestTarget[] => {
    const target = (architect ?? targets)?.test;
    if (!target || (project !== undefined && project !== name)) return [];
    const chosen = (valueOf('-c', '--configuration') ?? target.defaultConfiguration ?? '').split(',');
    const options = Object.assign(
      {},
      target.options,
      ...chosen.map((each) => target.configurations?.[each]),
    ) as Options;
    const builder = target.builder?.split(':').at(-1);
    const runner = builder === 'unit-test' ? (valueOf('--runner') ?? options.runner ?? 'vitest') : builder;
    const browsers = valueOf('--browsers')?.split(',') ?? options.browsers;
    return [{ ...options, browsers, runner: runner === 'vitest' || runner === 'karma' ? runner : 'other' }];
  });
}
