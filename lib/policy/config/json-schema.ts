import { z } from 'zod';
import { configSchema } from './schema.js';

/** The schema for editors, which the build writes to dist/schema.json. */
export function jsonSchema(): object {
  return { ...z.toJSONSchema(configSchema, { target: 'draft-7' }), allowComments: true, allowTrailingCommas: true };
}
