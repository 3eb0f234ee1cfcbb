import { isWithin } from '../../lib/internal.js';
import { fileKind, type StepContext } from '../../lib/step-api.js';
import type { ProjectOutcome } from './project-run.js';

/** The changed files that a test which ran has loaded, or imports. */
export async function coveredFiles(
  { tree, changes }: StepContext,
  outcomes: readonly ProjectOutcome[],
): Promise<string[]> {
  const [graph, files] = await Promise.all([tree.imports(), tree.files()]);
  const reached = new Set<string>();
  for (const { selected, runs } of outcomes) {
    for (const { suite, result } of runs.filter((run) => run.result.tests.some(({ status }) => status !== 'skipped'))) {
      const isItsTest = (file: string): boolean => isWithin(selected.project.dir, file) && fileKind(file) === 'test';
      // A command's tests are not listed, so any test file may be one of them.
      const tests = suite.file === undefined ? [...files.keys()].filter(isItsTest) : [suite.file];
      const loaded = result.loaded ?? Object.keys(result.trace?.partly ?? {});
      for (const file of [...tests, ...selected.setupFiles, ...loaded]) reached.add(file);
    }
  }
  for (const file of reached) {
    for (const { target, typeOnly } of graph.importsOf(file)) if (target && !typeOnly) reached.add(target);
  }
  return changes.matching().filter((file) => reached.has(file));
}
