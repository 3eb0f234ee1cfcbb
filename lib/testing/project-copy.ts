import fs from 'node:fs';
import path from 'node:path';
import { relativeTo } from '../basics/repository-paths.js';
import type { Snapshot } from '../change/types.js';
import { readyCopy } from '../project/builds/ready-copy.js';
import type { StepContext } from '../step-context.js';
import type { TestProject } from './types.js';

/** Where a project lies in a private copy. */
export class ProjectCopy {
  private constructor(
    readonly root: string,
    readonly cwd: string,
  ) {}

  static async open(
    context: StepContext,
    snapshot: Snapshot,
    project: TestProject,
    name: string | undefined,
  ): Promise<ProjectCopy> {
    const root = await readyCopy(
      context,
      snapshot,
      project.check ?? { dir: project.dir, kind: 'tests', before: [] },
      name,
    );
    return new ProjectCopy(root, path.join(root, project.dir));
  }

  absolute(file: string): string {
    return path.join(this.root, file);
  }

  relative(file: string): string {
    return relativeTo(this.root, file);
  }

  /** The next run's checkout sees that these files were touched, and restores them. */
  overwrite(sources: ReadonlyMap<string, string>): void {
    for (const [file, text] of sources) {
      fs.mkdirSync(path.dirname(this.absolute(file)), { recursive: true });
      fs.writeFileSync(this.absolute(file), text);
    }
  }
}
