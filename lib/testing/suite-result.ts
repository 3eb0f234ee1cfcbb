import type { Failure, Suite, SuiteResult, TestProject } from './types.js';

const MAX_TEXT = 8000;

export function toFailure(error: unknown): Failure {
  const { message, stack } = (error ?? {}) as { message?: unknown; stack?: unknown };
  const text = typeof message === 'string' && message !== '' ? message : String(stack || error);
  return { message: text.slice(0, MAX_TEXT), stack: String(stack ?? '').slice(-MAX_TEXT) };
}

/** The result of a run whose process died or was stopped. */
export function cutShort(error: unknown, durationMs: number): SuiteResult {
  return { tests: [], error: { message: toFailure(error).message, stack: '' }, durationMs, cutShort: true };
}

export function hasFailure({ error, tests }: SuiteResult): boolean {
  return error !== undefined || tests.some(({ status }) => status === 'failed');
}

/** The names of the failed tests, by a key that tells tests of the same name apart. */
export function failedTests({ tests }: Pick<SuiteResult, 'tests'>): Map<string, string> {
  const seen = new Map<string, number>();
  const failed = new Map<string, string>();
  for (const { name, status } of tests.toSorted((a, b) => a.index - b.index)) {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    if (status === 'failed') failed.set(`${seen.get(name)} ${name}`, name);
  }
  return failed;
}

export function suiteKey(project: TestProject, { file, variant }: Suite): string {
  return JSON.stringify([project.id, variant, file]);
}
