import fs from 'node:fs';
import { refuseNewerVersion } from '../../running/state/format-version.js';
import { historyFiles } from './history-files.js';
import { runSchema, type RunRecord } from './schema.js';

/** The recorded runs, oldest first. A torn line is counted and passed over. */
export function readHistory(dirs: readonly string[]): { runs: RunRecord[]; damagedLines: number } {
  const records = dirs.flatMap(historyFiles).flatMap((file) =>
    fs
      .readFileSync(file, 'utf8')
      .split('\n')
      .filter((line) => line.trim() !== '')
      .map((line) => parseLine(line, file)),
  );
  const runs = records.filter((record) => record !== undefined).sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  return { runs, damagedLines: records.length - runs.length };
}

function parseLine(line: string, file: string): RunRecord | undefined {
  let value: { version?: unknown } | null;
  try {
    value = JSON.parse(line) as typeof value;
  } catch {
    return undefined;
  }
  refuseNewerVersion(file, value?.version);
  return runSchema.safeParse(value).data;
}
