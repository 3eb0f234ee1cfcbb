import { stripVTControlCharacters } from 'node:util';
import type { ExecResult } from '../../running/processes/types.js';
import type { ProjectCopy } from '../../testing/project-copy.js';
import type { RunFailure, SuiteResult } from '../../testing/types.js';
import type { JestFileResult } from './jest-api.js';
import { obsoleteSnapshotFile, readJestFile } from './run-jest-file.js';

const LATE =
  /^.*(?:Cannot log after tests are done|after (?:the Jest environment|it) has been torn down).*(?:\nAttempted.*)?/m;

interface JsonFileResult {
  name: string;
  status: string;
  message: string;
  assertionResults: JestFileResult['testResults'];
}

interface JsonReport {
  testResults?: JsonFileResult[];
  snapshot?: { filesRemovedList?: string[]; uncheckedKeysByFile?: { filePath: string; keys: string[] }[] };
}

export interface JestReport {
  resultOf(file: string): Pick<SuiteResult, 'tests' | 'error' | 'cutShort'> | undefined;
  runFailures: RunFailure[];
}

/** Reads what `jest --json` wrote. An exit code that nothing in there explains is a failure of its own. */
export function readJestReport(written: string, ended: ExecResult, copy: ProjectCopy): JestReport {
  const { testResults = [], snapshot = {} } = JSON.parse(written) as JsonReport;
  const { filesRemovedList = [], uncheckedKeysByFile = [] } = snapshot;
  const runFailures = filesRemovedList.map((file) => obsoleteSnapshotFile(copy.relative(file)));
  const isExplained =
    runFailures.length + uncheckedKeysByFile.length > 0 || testResults.some(({ status }) => status === 'failed');
  if (ended.exitCode !== 0 && !isExplained) {
    const stack = stripVTControlCharacters(ended.stderr);
    const late = LATE.exec(stack);
    const words = late?.[0].replace(/^[\s●]*/, '') ?? `jest exited with ${ended.exitCode}. ${complaintIn(ended)}`;
    runFailures.push({ message: words, stack: late ? stack.slice(late.index, late.index + 4000) : '' });
  }
  const resultOf: JestReport['resultOf'] = (file) => {
    const found = testResults.filter(({ name }) => name === file);
    const uncheckedKeys = uncheckedKeysByFile.flatMap(({ filePath, keys }) => (filePath === file ? keys : []));
    return found.length > 0 ? readJestFile({ ...joined(found), snapshot: { uncheckedKeys } }) : undefined;
  };
  return { resultOf, runFailures };
}

/** What was printed besides jest's account of the files, which differs from run to run. */
function complaintIn({ stdout, stderr }: ExecResult): string {
  const usual = /^\s*(?:PASS|[✓√○]|Test Suites:|Tests:|Snapshots:|Time:|Ran all|Test results written|Force exiting|$)/;
  const lines = stripVTControlCharacters(`${stdout}\n${stderr}`).split('\n');
  return lines
    .filter((line) => !usual.test(line))
    .slice(-3)
    .join(' ')
    .trim();
}

/** One file's results from each of jest's projects that ran it. */
function joined(results: readonly JsonFileResult[]): JestFileResult {
  const broken = results.find(
    ({ status, assertionResults }) => status === 'failed' && assertionResults.every((test) => test.status !== 'failed'),
  );
  const stack = broken && stripVTControlCharacters(broken.message).replace(/^\s*● Test suite failed to run\s*/, '');
  return {
    testResults: results.flatMap(({ assertionResults }) => assertionResults),
    testExecError: broken && { message: stack?.split('\n\n')[0], stack },
  };
}

export function lastWords({ stdout, stderr }: ExecResult): string {
  const output = stripVTControlCharacters(stderr.trim() || stdout.trim()).replace(/^\s+at .*\n?/gm, '');
  return /^\w*Error\b.*/m.exec(output)?.[0] ?? output.slice(0, 400);
}
