import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../basics/decode-text.js';
import type { Snapshot } from '../../change/types.js';
import { VerifyError } from '../../verify-error.js';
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
  if (!fs.existsSync(file)) return undefined;
  const bytes = fs.readFileSync(file);
  // This text is written back, which would lose the letters of a legacy code page. JSON in UTF-16 has zero bytes.
  if (isUtf8(bytes) || bytes.includes(0)) return decodeText(bytes);
  throw new VerifyError(`${WAIVERS_FILE} is not UTF-8 or UTF-16.`, 'Save it as UTF-8, and run again.');
}
