import fs from 'node:fs';
import { z } from 'zod';
import { VerifyError } from '../../verify-error.js';
import { historyFiles } from './history-files.js';
import type { RunRecord } from './types.js';

const rule = z.object({
  rule: z.string(),
  level: z.enum(['error', 'warning', 'waived']),
  count: z.number(),
  ids: z.array(z.string()),
});
const step = z.object({
  name: z.string(),
  status: z.enum(['success', 'failure', 'skipped']),
  durationMs: z.number().optional(),
  rules: z.array(rule),
});
const runSchema: z.ZodType<RunRecord> = z.object({
  version: z.literal(1),
  at: z.iso.datetime(),
  worktree: z.string(),
  command: z.string(),
  whole: z.boolean(),
  mode: z.enum(['staged', 'working', 'since', 'gate']),
  head: z.string().nullable(),
  baseTree: z.string(),
  tree: z.string(),
  files: z.number(),
  exitCode: z.literal([0, 1, 2]),
  durationMs: z.number(),
  task: z.boolean(),
  steps: z.array(step),
});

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
  if (Number(value?.version) > 1) {
    const message = `${file} holds runs of version ${Number(value?.version)}, and this verifybuild reads version 1.`;
    throw new VerifyError(message, 'Upgrade verifybuild.');
  }
  return runSchema.safeParse(value).data;
}
