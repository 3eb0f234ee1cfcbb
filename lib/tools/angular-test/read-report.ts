import type { ProjectCopy } from '../../testing/project-copy.js';
import type { Outcome } from '../../testing/runner-support.js';
import type { Failure } from '../../testing/types.js';

interface JsonTest {
  ancestorTitles: string[];
  title: string;
  status: string;
  duration?: number;
  failureMessages?: string[] | null;
}

interface JsonReport {
  testResults?: { name: string; message?: string; assertionResults: JsonTest[] }[];
}

/** The results in the report of vitest's `json` reporter, by repository path. */
export function readReport(json: string | undefined, copy: ProjectCopy): Map<string, Outcome> {
  const { testResults = [] } = JSON.parse(json ?? '{}') as JsonReport;
  return new Map(
    testResults.map(({ name, message, assertionResults }) => {
      const tests = assertionResults.map(({ ancestorTitles, title, status, duration, failureMessages }, index) => ({
        index,
        name: [...ancestorTitles, title].join(' > '),
        status: status === 'passed' || status === 'failed' ? status : ('skipped' as const),
        durationMs: duration ?? 0,
        failure: status === 'failed' ? failureFrom(failureMessages?.[0] ?? '') : undefined,
      })) satisfies Outcome['tests'];
      return [copy.relative(name), { tests, error: message ? failureFrom(message) : undefined }];
    }),
  );
}

function failureFrom(stack: string): Failure {
  return { message: stack.split(/\n\s+at /)[0]?.replace(/^AssertionError: | \/\/ .*/g, '') ?? '', stack };
}
