import path from 'node:path';
import { hasFailure } from '../suite-result.js';
import type { Hits, SuiteResult } from '../types.js';
import type { Execution } from './types.js';

/** Shares out among test files what only their whole process shows: its time, its end, and the coverage that it logged. */
export function withProcessResult(
  files: readonly string[],
  { reported, whole }: Execution,
  logged: Hits | undefined,
): Map<string, SuiteResult> {
  const { error, cutShort, hasSideEffects } = whole;
  const done = error && files.length > 1 ? files.filter((file) => reported.has(file)) : files;
  const trace = `${error?.message}${error?.stack}`;
  const named = done.find((file) => trace.includes(path.posix.basename(file)));
  const blamed = done.length === files.length ? (named ?? done.at(-1)) : undefined;
  const testMs = (file: string): number =>
    reported.get(file)?.tests.reduce((sum, { durationMs }) => sum + durationMs, 0) ?? 0;
  const startUpMs = Math.max(whole.durationMs - done.reduce((sum, file) => sum + testMs(file), 0), 0);

  return new Map(
    done.map((file) => {
      const result: SuiteResult = {
        tests: [],
        hasSideEffects,
        ...reported.get(file),
        durationMs: startUpMs + testMs(file),
      };
      if (file === blamed && error) {
        result.error ??= error;
        result.cutShort ||= cutShort && hasFailure(result);
      }
      if (logged)
        result.coverage = { byTest: {}, ...result.coverage, outside: { ...logged, ...result.coverage?.outside } };
      return [file, result];
    }),
  );
}
