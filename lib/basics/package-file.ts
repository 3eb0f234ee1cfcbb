import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { once } from './memo.js';

declare const BUILD_ID: string | undefined;

/** Differs between any two builds, so that nothing cached by one is trusted by another. */
export const buildId: string = typeof BUILD_ID === 'string' ? BUILD_ID : 'source';

const packageRoot = once(() => {
  let dir = path.dirname(fileURLToPath(import.meta.url));
  while (!fs.existsSync(path.join(dir, 'package.json'))) dir = path.dirname(dir);
  return dir;
});

/** The absolute path of a file that ships with this package. */
export function packageFile(...segments: string[]): string {
  return path.join(packageRoot(), ...segments);
}
