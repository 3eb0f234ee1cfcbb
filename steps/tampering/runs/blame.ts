import { posix } from 'node:path';
import { isScript, type ChangedFile, type ImportGraph } from '../../../lib/step-api.js';
import type { Case } from '../tests/cases.js';
import type { Seen } from './read-run.js';
import type { Side } from './side.js';

export interface Culprit {
  readonly file: string;
  readonly kind: 'settings' | 'code' | 'data';
}

interface Suspects {
  readonly edits: readonly ChangedFile[];
  readonly settings: ReadonlySet<string>;
  /** The base's. */
  readonly graph: ImportGraph;
  readonly now: Side;
}

/** The edit nearest to an old test, which became `next`. Whether a file runs at all is for the settings to say. */
export function blame({ test, job }: Seen, next: Case | undefined, { edits, settings, graph, now }: Suspects): Culprit {
  const suite = job.suite.file ?? test.file;
  const distance = ({ path, basePath = path }: ChangedFile): number => {
    if (settings.has(path)) return now.lists(suite) ? 6 : 1;
    if (basePath === suite || basePath === test.file) return 2;
    if (graph.withImporters([basePath]).has(suite) || test.module.source.text.includes(posix.basename(path))) return 3;
    if (graph.withImporters([test.file]).has(basePath)) return 4;
    return !now.setupFiles.has(path) && !isScript(path) ? 7 : now.lists(path) ? 8 : 5;
  };
  const distances = edits.map(distance);
  const nearest = edits[distances.indexOf(Math.min(...distances))]?.path ?? test.file;
  const file = next && next.file !== test.file ? next.file : nearest;
  return { file, kind: settings.has(file) ? 'settings' : isScript(file) ? 'code' : 'data' };
}
