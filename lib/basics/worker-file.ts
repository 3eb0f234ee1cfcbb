import { createRequire } from 'node:module';
import path from 'node:path';

/** The built form of NAME.worker.ts. */
export function workerFile(name: string): string {
  const manifest = createRequire(import.meta.url).resolve('verifybuild/package.json');
  return path.join(path.dirname(manifest), 'dist', 'workers', `${name}.js`);
}
