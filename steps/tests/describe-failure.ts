import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { missingFileHint, shorten, shortenBoth, withoutCopyPath, type TestProject } from '../../lib/internal.js';
import { fileKind, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { WHOLE_RUN, type TestFailure } from './failures.js';

const MAX_NAME = 100;
const MAX_VALUE = 60;
const MAX_GIST = 600;

export async function describeFailure(
  context: StepContext,
  project: TestProject,
  failure: TestFailure,
  isOld: boolean,
): Promise<FindingInput> {
  const { suite, test, stack } = failure;
  // Once a path has been cut short, the report can no longer tell that it is the copy's.
  const message = withoutCopyPath(await context.tree.checkout(), failure.message);
  const missingFile = (await missingFileHint(context, message)) ?? (await missedQuietly(context, failure));
  const subject = subjectOf(failure);
  const trace = stripVTControlCharacters(`${stack}\n${message}`).replaceAll('\\', '/');
  const file = failure.file ?? suite.file ?? (await testFileIn(context, project, trace));
  const position =
    file === undefined
      ? undefined
      : (frameOf(trace, file, project) ?? (await declarationOf(context, file, test, trace)));
  const place = { file, line: position?.line, column: position?.column, fingerprint: test ?? '' };
  // The base's copy lacks an ignored file too, so its failure there says nothing.
  if (isOld && !missingFile?.includes('"carry"')) {
    const text = `${subject}, as before the change: ${gistOf(message)}`;
    return { ...place, rule: 'already-failing', severity: 'warning', message: text };
  }
  const hint = missingFile ?? hintFor(message);
  return { ...place, rule: 'test-failed', severity: 'error', message: `${subject}: ${gistOf(message)}`, hint };
}

/** A failure on one line, with the expected and received values ahead of anything that might be cut. */
export function gistOf(message: string): string {
  const text = stripVTControlCharacters(message)
    .replace(/^\s+at .*$/gm, '')
    .replace(/^\s*(?:Error: )+/, '');
  const [headline = ''] = text.trim().split('\n');
  const values =
    /^Expected[\w ]*: *([^]*?)\n+Received[\w ]*: *([^]*?)(?:\n\n|$(?![^]))/m.exec(text)?.slice(1) ?? diffValues(text);
  if (!values) return shorten(text, MAX_GIST);
  const [expected, received] = shortenBoth(values[0] ?? '', values[1] ?? '', MAX_VALUE);
  return `expected ${expected}, received ${received}. ${headline.replace(/ \/\/ .*/, '')}`;
}

/** The lines that differ, from jest's "- Expected / + Received" listing. */
function diffValues(text: string): string[] | undefined {
  const listing = /^- (?:Expected|Snapshot).*\n\+ Received.*\n([^]*)/m.exec(text)?.[1];
  const side = (sign: string): string =>
    (listing ?? '')
      .split('\n')
      .filter((line) => line.startsWith(sign))
      .map((line) => line.slice(1))
      .join(' ')
      .replace(/,$/, '') || 'nothing there';
  return listing === undefined ? undefined : [side('- '), side('+ ')];
}

function hintFor(message: string): string {
  if (/obsolete|No test uses these snapshots/i.test(message))
    return 'Delete what is obsolete, or have the runner do it with -u.';
  if (/snapshot/i.test(message))
    return 'Snapshots are never written here. If the new output is right, update the snapshot and add it.';
  return 'Fix the code. Change the test only if the behaviour was meant to change.';
}

/** The first test file that a command's stack trace names. */
async function testFileIn({ tree }: StepContext, project: TestProject, trace: string): Promise<string | undefined> {
  const tests = [...(await tree.files()).keys()].filter((file) => fileKind(file) === 'test');
  const named = tests.flatMap((file) => {
    const frame = frameOf(trace, file, project);
    return frame ? [{ file, at: frame.index }] : [];
  });
  // test/a.js is also named wherever unit/test/a.js is, only later.
  return named.sort((a, b) => a.at - b.at)[0]?.file;
}

/** Where a test file declares a test whose code lies elsewhere: at the call of the helper that failed, or at a title. */
async function declarationOf(
  { tree }: StepContext,
  file: string,
  test: string | undefined,
  trace: string,
): Promise<{ line: number; column?: number } | undefined> {
  const lines = test === undefined ? [] : ((await tree.read(file))?.split('\n') ?? []);
  const helpers = (await tree.imports()).importsOf(file).filter(({ target }) => target && trace.includes(target));
  const titles = (test?.split(' > ') ?? [])
    .reverse()
    .flatMap((title) => [...'\'"`'].map((quote) => quote + title + quote));
  const calls = helpers.flatMap(({ names }) => names.map((name) => `${name}(`));
  const lineOf = (words: string): number => lines.findIndex((text) => text.includes(words)) + 1;
  const line = [...titles, ...calls].map(lineOf).find(Boolean) ?? (lines.length > 0 ? helpers[0]?.line : undefined);
  return line === undefined ? undefined : { line };
}

/** A test may fail for want of a file and not say so, as when it asks whether the file exists. */
async function missedQuietly(context: StepContext, { sought = [] }: TestFailure): Promise<string | undefined> {
  const copy = await context.tree.checkout();
  const isIn = (root: string, file: string): boolean => fs.existsSync(path.join(root, file));
  const missed = sought.find((file) => !file.startsWith('..') && !isIn(copy, file) && isIn(context.root, file));
  return missed === undefined ? undefined : missingFileHint(context, `ENOENT ./${missed}`);
}

function subjectOf({ suite, test }: TestFailure): string {
  if (test !== undefined) return `"${clipName(test)}" failed`;
  if (suite === WHOLE_RUN) return 'The run failed outside its tests';
  return suite.file ? 'The file failed outside its tests' : 'The tests failed';
}

/** The first frame that lies in a file. Runners spell paths in full, as URLs, or from the project's folder. */
function frameOf(
  trace: string,
  file: string,
  { dir }: TestProject,
): { index: number; line: number; column: number | undefined } | undefined {
  const inProject = file.startsWith(`${dir}/`) ? file.slice(dir.length + 1) : file;
  for (const spelling of [inProject, encodeURI(inProject)]) {
    for (let index = trace.indexOf(spelling); index !== -1; index = trace.indexOf(spelling, index + 1)) {
      const [, line, column] = /^:(\d+)(?::(\d+))?/.exec(trace.slice(index + spelling.length)) ?? [];
      if (line) return { index, line: Number(line), column: column ? Number(column) : undefined };
    }
  }
  return undefined;
}

/** The end of a name is the test's own title. */
function clipName(name: string): string {
  return name.length > MAX_NAME ? `…${name.slice(1 - MAX_NAME)}` : name;
}
