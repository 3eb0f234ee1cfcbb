import fs from 'node:fs';
import { orUndefined } from '../../basics/or-undefined.js';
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
  const value = orUndefined(() => JSON.parse(line) as { version?: unknown } | null);
  refuseNewerVersion(file, value?.version);
  return runSchema.safeParse(value).data;
}
