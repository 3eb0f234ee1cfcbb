import { findUserOfBuild, staleBuildNotes, testCodeOf, type SelectedProject } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';

/** Says where tests saw an earlier build in place of the change. */
export async function oldBuildNotes(context: StepContext, projects: readonly SelectedProject[]): Promise<string[]> {
  const notes = await staleBuildNotes(context);
  for (const { project, selected } of projects.filter(
    (each) => each.selected.length > 0 && !each.project.check?.before.length,
  )) {
    const files =
      project.runner === 'command'
        ? await testCodeOf(context.tree, project.dir)
        : selected.flatMap(({ file }) => file ?? []);
    const user = await findUserOfBuild(context.tree, files);
    if (user) notes.push(`${user} loads build output. Unless the test script writes that, it saw the last build.`);
  }
  return notes;
}
