import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../basics/decode-text.js';
import { writeAtomic } from '../../basics/write-atomic.js';
import { readWaivers } from './read-waivers.js';
import { WAIVERS_FILE, type StoredWaiver } from './types.js';

const MERGE_BY_LINE = 'waivers.json merge=union';

/** Adds waivers to the working tree's file, in place of any with the same id. */
export async function addWaivers(root: string, added: readonly StoredWaiver[]): Promise<void> {
  const ids = new Set(added.map(({ id }) => id));
  const kept = (await readWaivers(root)).filter(({ id }) => !ids.has(id));
  const file = path.join(root, WAIVERS_FILE);
  writeAtomic(file, layOut([...kept, ...added]));
  ensureMergeByLine(path.join(path.dirname(file), '.gitattributes'));
}

/**
 * One waiver a line, each ending in a comma because the version comes last. Any union of two such files' lines is
 * then valid JSON, even when both branches created the file.
 */
function layOut(waivers: readonly StoredWaiver[]): string {
  const lines = waivers.map(({ id, fields }) => {
    const pairs = Object.entries(fields).filter(([, value]) => value !== undefined);
    const body = pairs.map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`).join(', ');
    return `  ${JSON.stringify(id)}: { ${body} },`;
  });
  return ['{', ...new Set(lines.sort()), '  "version": 1', '}', ''].join('\n');
}

function ensureMergeByLine(attributesFile: string): void {
  const text = fs.existsSync(attributesFile) ? decodeText(fs.readFileSync(attributesFile)) : '';
  if (/^\/?waivers\.json\s.*\bmerge\b/m.test(text)) return;
  writeAtomic(attributesFile, `${text}${text === '' || text.endsWith('\n') ? '' : '\n'}${MERGE_BY_LINE}\n`);
}
