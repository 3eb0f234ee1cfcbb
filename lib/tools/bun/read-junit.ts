import { remember } from '../../basics/memo.js';
import type { Outcome } from '../../testing/runner-support.js';
import type { Failure } from '../../testing/types.js';

const TAG = /<(\/?)(testsuite|testcase|failure|skipped)\b((?:\s+[\w-]+="[^"]*")*)\s*(\/?)>([^<]*)/g;
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const UNHANDLED = /^# Unhandled error between tests\n-+\n([^]*?)\n-{9,}$/m;

/**
 * The results in bun's JUnit report, by the path that it gives each file. Older versions leave out of it why a test
 * failed and what went wrong between tests, so those come from `output`.
 */
export function readJunit(xml: string, output: string): Map<string, Outcome> {
  const files = new Map<string, Outcome>();
  const groups: string[] = [];
  let test: Record<string, string> = {};
  for (const [, closes, tag, written = '', isEmpty, text = ''] of xml.matchAll(TAG)) {
    const pairs = Array.from(written.matchAll(/([\w-]+)="([^"]*)"/g), ([, key, value = '']) => [key, decoded(value)]);
    const attributes = Object.fromEntries(pairs) as Record<string, string>;
    if (tag === 'testsuite' && closes) groups.pop();
    else if (tag === 'testsuite' && !isEmpty) groups.push(attributes.name ?? '');
    if (closes || tag === 'testsuite') continue;

    const [file = '', ...describes] = groups;
    const result = remember(files, file, (): Outcome => ({ tests: [] }));
    if (tag === 'testcase') {
      test = attributes;
      const name = [...describes, test.name].join(' > ');
      result.tests.push({
        index: result.tests.length,
        name,
        status: 'passed',
        durationMs: 1000 * Number(test.time ?? 0),
      });
      continue;
    }
    const last = result.tests.at(-1);
    if (last) last.status = tag === 'failure' ? 'failed' : 'skipped';
    if (!last || tag !== 'failure') continue;
    const details = decoded(text).trim() || attributes.message || printedFor(sectionOf(output, file), last.name);
    last.failure = toBunFailure(details || (attributes.type ?? ''), test.line && `${file}:${test.line}`);
    result.cutShort ||= attributes.type === 'TimeoutError';
    if (test.name === '(unhandled error)') result.error ??= result.tests.pop()?.failure;
  }
  for (const [, file = ''] of output.matchAll(/^(?:::group::)?(\S.*\.[cm]?[jt]sx?):$/gm)) {
    const unhandled = UNHANDLED.exec(sectionOf(output, file))?.[1];
    if (unhandled) remember(files, file, (): Outcome => ({ tests: [] })).error ??= toBunFailure(unhandled);
  }
  return files;
}

/** An assertion in tail position has no frame of its own, so the test's line stands in. */
function toBunFailure(details: string, place?: string): Failure {
  const text = details.replace(/^(?:\s*\d+ \|.*\n)+\s*\^\n/m, '').trim();
  const message = text.replace(/^(?:AssertionError|error): /, '').split(/\n\s+at /)[0] ?? '';
  return { message, stack: place ? `${text}\n    at ${place}` : text };
}

/** What bun printed from a file's heading up to the next. */
function sectionOf(output: string, file: string): string {
  const start = output.indexOf(`${file}:\n`);
  return start === -1 ? '' : (output.slice(start + file.length + 2).split(/^\S.*\.[cm]?[jt]sx?:$/m)[0] ?? '');
}

/** The reason comes before the line that names the test. */
function printedFor(section: string, name: string): string {
  const end = section.indexOf(`(fail) ${name}`);
  return end === -1
    ? ''
    : (section
        .slice(0, end)
        .split(/^\((?:pass|fail|skip|todo)\) .*$/m)
        .at(-1) ?? '');
}

function decoded(text: string): string {
  return text.replace(/&(?:#(\d+)|(\w+));/g, (whole, code?: string, name?: string) =>
    code ? String.fromCodePoint(Number(code)) : (ENTITIES[name ?? ''] ?? whole),
  );
}
