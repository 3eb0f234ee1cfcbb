import fs from 'node:fs';
import { COVERAGE_VARIABLE, HIT_LIMIT_VARIABLE, MUTANT_VARIABLE } from './probe.js';
import type { Hits, Trial } from './types.js';

/** The environment that carries a trial to processes without a probe. They append what they reach to `logFile`. */
export function trialEnv({ mutant = '', hitLimit }: Trial, logFile: string): Record<string, string> {
  return { [MUTANT_VARIABLE]: mutant, [HIT_LIMIT_VARIABLE]: String(hitLimit), [COVERAGE_VARIABLE]: logFile };
}

/** Reads and deletes a log of "<mutant> <count>" lines, which are written each time a count doubles. */
export function takeCoverageLog(logFile: string): Hits {
  const hits: Hits = {};
  for (const line of takeFile(logFile)?.split('\n') ?? []) {
    const [mutant = '', count] = line.split(' ');
    if (count) hits[mutant] = Math.max(hits[mutant] ?? 0, Number(count));
  }
  return hits;
}

export function takeFile(file: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const text = fs.readFileSync(file, 'utf8');
  fs.rmSync(file);
  return text;
}
