import type { Config } from './types.js';

/** Reads the text of a verify.config.json. A mistake throws a VerifyError with its key, line and likely fix. */
export async function parseConfig(text: string): Promise<Config> {
  // The validator takes longer to load than a cached run takes in all.
  return (await import('./validate-config.js')).validateConfig(text);
}
