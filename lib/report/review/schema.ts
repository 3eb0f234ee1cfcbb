import { z } from 'zod';

const text = z.string();
const count = z.int().min(0);
const size = z.object({ files: count, added: count, removed: count });

/** What a reviewer needs to know of a change, besides its report. */
export const reviewSchema = z.object({
  /** By kind of file, such as source or tests. */
  sizes: z.array(size.extend({ kind: text })),
  riskyFiles: z.array(size.extend({ path: text, reason: text })),
  /** Those that the change adds or edits. */
  waivers: z.array(z.object({ id: text, step: text, rule: text, file: text.optional(), reason: text })),
  /** The "step/rule" keys that `severity` switches off, where no findings prove nothing. */
  switchedOff: z.array(text),
  task: z
    .object({
      title: text.optional(),
      allow: z.array(text).readonly(),
      maxFiles: count.optional(),
      maxLines: count.optional(),
      noNewDependencies: z.boolean(),
      checks: z.array(text).readonly(),
    })
    .optional(),
});

export type Size = z.output<typeof size>;
export type Review = z.output<typeof reviewSchema>;
