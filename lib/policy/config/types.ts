import type { z } from 'zod';
import type { configSchema } from './schema.js';

/** verify.config.json as written, less `$schema`. Keys that were left out are undefined. */
export type Config = Omit<z.output<typeof configSchema>, '$schema'>;

export const CONFIG_FILE = 'verify.config.json';
