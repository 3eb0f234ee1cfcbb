import { z } from 'zod';

const rule = z.object({
  rule: z.string(),
  level: z.enum(['error', 'warning', 'waived']),
  count: z.number(),
  /** The first few, to tell a new finding from one seen again. */
  ids: z.array(z.string()),
});

const step = z.object({
  name: z.string(),
  status: z.enum(['success', 'failure', 'skipped']),
  /** Absent if the result came from the cache. */
  durationMs: z.number().optional(),
  rules: z.array(rule),
});

/** One line of the history. It holds no file name, message or code. */
export const runSchema = z.object({
  version: z.literal(1),
  at: z.iso.datetime(),
  worktree: z.string(),
  /** Such as "verify --staged" or "verify loop", less any names. */
  command: z.string(),
  /** Whether every step had its turn. */
  whole: z.boolean(),
  mode: z.enum(['staged', 'working', 'since', 'gate']),
  head: z.string().nullable(),
  baseTree: z.string(),
  tree: z.string(),
  files: z.number(),
  exitCode: z.literal([0, 1, 2]),
  durationMs: z.number(),
  task: z.boolean(),
  /** Those that were not skipped. */
  steps: z.array(step),
});

export type RuleRecord = z.output<typeof rule>;
export type StepRecord = z.output<typeof step>;
export type RunRecord = z.output<typeof runSchema>;
