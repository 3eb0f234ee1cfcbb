import { z } from 'zod';
import type { ReportFile } from '../report-file.js';
import { reviewSchema } from '../review/schema.js';

const text = z.string();
const count = z.int().min(0);
const position = z.int().min(1);

const finding = z.object({
  id: text,
  rule: text,
  severity: z.enum(['error', 'warning']),
  file: text.optional(),
  line: position.optional(),
  column: position.optional(),
  message: text,
  hint: text.optional(),
  waived: text.optional(),
});

const step = z.object({
  name: text,
  status: z.enum(['success', 'failure', 'skipped']),
  durationMs: z.number().optional(),
  filesChecked: z.number().optional(),
  skipReason: text.optional(),
  omitted: count.optional(),
  findings: z.array(finding).optional(),
  notes: z.array(text).optional(),
});

export const shardSchema: z.ZodType<ReportFile> = z.object({
  version: z.literal(1),
  ok: z.boolean(),
  command: text,
  scope: z.object({
    mode: z.enum(['staged', 'working', 'since', 'gate']),
    base: z.hex().nullable(),
    files: count,
    tree: z.hex().optional(),
    shard: z.object({ index: count, count }).optional(),
  }),
  steps: z.array(step),
  omitted: count.optional(),
  unchecked: z.array(z.object({ what: text, why: text })).optional(),
  summary: z.object({ total: count, success: count, failure: count, skipped: count }),
  nextActions: z.array(z.object({ command: text, description: text })),
  durationMs: z.number().optional(),
  error: z.object({ message: text, hint: text }).optional(),
  reportPath: text.optional(),
  review: reviewSchema.optional(),
});
