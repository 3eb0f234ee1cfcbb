import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../basics/decode-text.js';
import type { Snapshot } from '../../change/types.js';
import { WAIVERS_FILE, type StoredWaiver } from './types.js';

/**
 * Every waiver of a tree, or of the working tree at an absolute path, whether it counts or not. A damaged file is a
 * VerifyError.
 */
export async function readWaivers(source: Snapshot | string): Promise<StoredWaiver[]> {
  const text = typeof source === 'string' ? readFromDisk(source) : await source.read(WAIVERS_FILE);
  return text === undefined ? [] : (await import('./parse-waivers.js')).parseWaivers(text);
}

function readFromDisk(root: string): string | undefined {
  const file = path.join(root, WAIVERS_FILE);
  return fs.existsSync(file) ? decodeText(fs.readFileSync(file)) : undefined;
}
