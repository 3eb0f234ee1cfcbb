import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import type { TsProject } from './detect.js';

/** Where a project's incremental state is kept, one file for each copy. `gate` trusts none. */
export async function buildInfoFile(
  context: StepContext,
  snapshot: Snapshot,
  project: TsProject,
): Promise<string | undefined> {
  if (context.wholeProject) return undefined;
  const name = createHash('sha1').update(JSON.stringify([await snapshot.checkout(), project]));
  return path.join(await context.cacheDir('types'), `${name.digest('hex')}.tsbuildinfo`);
}
