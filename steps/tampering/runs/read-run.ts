import { groupBy, remember, type Failure, type SuiteResult, type TestResult } from '../../../lib/internal.js';
import type { Case } from '../tests/cases.js';
import { PLACEHOLDER } from '../tests/pair-cases.js';
import type { Job } from './side.js';

/** What one test, as it is written, did. A table or a shared suite makes it run several times. */
export interface Seen {
  readonly test: Case;
  readonly job: Job;
  /** The runner's numbers for its runs in that job, where the runner can tell. */
  readonly indexes: number[];
  runs: number;
  /** The points that its own code executed. */
  readonly own: Set<string>;
  /** With those that its file's hooks executed, and those that ran outside any test. */
  readonly all: Set<string>;
  /** What its assertions were given: "=" before each was made, and "~" if it held. */
  readonly values: Set<string>;
  /** How often one held. */
  holds: number;
  failure?: Failure & { readonly name?: string };
}

interface Tally {
  readonly points: Set<string>;
  readonly starts: Set<string>;
  readonly values: Set<string>;
  readonly holds: Set<string>;
  /** The runner's indexes of its runs, where the runner can tell. */
  readonly indexes: Set<number>;
}

const FACTS: Record<string, Exclude<keyof Tally, 'indexes'>> = {
  '#': 'starts',
  '+': 'holds',
  '=': 'values',
  '~': 'values',
};

/** The tests that ran, by id. */
export function readRun(results: readonly [Job, SuiteResult][], cases: ReadonlyMap<string, Case>): Map<string, Seen> {
  const seen = new Map<string, Seen>();
  const counted = new Set<string>();
  for (const [job, result] of results) {
    const tallies = talliesOf(result);
    const ran = [...tallies].flatMap(([id, tally]) =>
      cases.has(id) ? { id, test: cases.get(id) as Case, ...tally } : [],
    );
    const hooks = groupBy(ran, ({ test }) => (test.kind === 'support' ? test.file : undefined));
    const tests = ran.filter(({ test }) => test.kind === 'test');
    for (const { id, test, points, starts, values, holds, indexes } of tests) {
      const entry = remember(seen, id, (): Seen => ({
        test,
        job,
        indexes: [...indexes],
        runs: 0,
        own: new Set(),
        all: new Set(),
        values: new Set(),
        holds: 0,
      }));
      const reported = result.tests.filter(({ status }) => status !== 'skipped').length;
      const isWholeSuite = test.node.type === 'Program' && job.suite.file === test.file;
      // The same file in another time zone or project is no further run.
      if (!counted.has(id + job.suite.file)) entry.runs += isWholeSuite ? reported : indexes.size || starts.size;
      counted.add(id + job.suite.file);
      entry.holds += holds.size;
      for (const value of values) entry.values.add(value);
      for (const point of points) entry.own.add(point);
      for (const tally of [{ points }, tallies.get(''), ...(hooks.get(test.file) ?? [])])
        for (const point of tally?.points ?? []) entry.all.add(point);
    }
    const failed: Partial<TestResult>[] = result.tests.filter(({ status }) => status === 'failed');
    if (result.error && !result.cutShort && failed.length === 0) failed.push({ failure: result.error });
    for (const { index = -1, name, failure = { message: '', stack: '' } } of failed) {
      const clues: ((each: (typeof tests)[number]) => boolean)[] = [
        ({ indexes }) => indexes.has(index),
        ({ test }) => isTitleOf(name, test.fullTitle),
        ({ test }) => isTitleOf(name, test.title),
        ({ test }) => failure.stack.replaceAll('\\', '/').includes(test.file),
        // A named test that is none of these lies in a file that does not report in.
        ({ indexes }) => indexes.size === 0 && name === undefined,
      ];
      for (const { id } of tests.filter(clues.find((clue) => tests.some(clue)) ?? (() => false)))
        (seen.get(id) as Seen).failure ??= { ...failure, name };
    }
  }
  return seen;
}

function talliesOf({ coverage }: SuiteResult): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const [index, hits] of [['', coverage?.outside ?? {}] as const, ...Object.entries(coverage?.byTest ?? {})]) {
    for (const [id = '', point = ''] of Object.keys(hits).map((hit) => hit.split(':'))) {
      const tally = remember(
        tallies,
        id,
        () =>
          ({ points: new Set(), starts: new Set(), values: new Set(), holds: new Set(), indexes: new Set() }) as Tally,
      );
      tally[FACTS[point.charAt(0)] ?? 'points'].add(point);
      if (point.startsWith('#') && index !== '') tally.indexes.add(Number(index));
    }
  }
  return tallies;
}

/** Runners join the titles of suites in their own ways, and fill in a table's values. */
function isTitleOf(name: string | undefined, title: string): boolean {
  const words = (text: string): string => text.match(/[\p{L}\p{N}]+/gu)?.join(' ') ?? '';
  const [text, pieces] = [words(name ?? ''), title.split(PLACEHOLDER).map(words)];
  return pieces.join('') !== '' && pieces.every((piece) => text.includes(piece)) && text.endsWith(pieces.at(-1) ?? '');
}
