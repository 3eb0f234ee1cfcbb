import { packageFile } from './package-file.js';

/** The built form of NAME.worker.ts. */
export function workerFile(name: string): string {
  return packageFile('dist', 'workers', `${name}.js`);
}
