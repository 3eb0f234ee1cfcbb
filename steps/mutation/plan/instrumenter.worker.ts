// Stryker's instrumenter loads Babel, which is slow to start and large, so it gets a process of its own.
import { Instrumenter } from '@stryker-mutator/instrumenter';
import type { Mutation, Span } from '../types.js';

export interface ListRequest {
  /** Its extension picks the dialect. */
  name: string;
  text: string;
  /** Nothing outside these is looked at. */
  scopes: Span[];
}

type Options = Parameters<Instrumenter['instrument']>[1];

const LISTED = 'only listed';
const MAX_RANGES = 50;
const DIALECTS = [
  ['jsx', 'decorators-legacy', 'exportDefaultFrom', 'deprecatedImportAssert'],
  ['jsx', 'decorators-legacy', 'exportDefaultFrom', 'flow'],
];
const silent = new Proxy({}, { get: () => () => false }) as ConstructorParameters<typeof Instrumenter>[0];

/** Stryker's mutants, less those that its comments disable. */
export async function listMutations(request: ListRequest, emptyDir: string): Promise<Mutation[]> {
  // Away from the project, Babel finds no configuration to apply.
  process.chdir(emptyDir);
  const [plain = [], flow = []] = DIALECTS;
  return listAs(request, plain).catch(() => listAs(request, flow));
}

async function listAs({ name, text, scopes }: ListRequest, plugins: string[]): Promise<Mutation[]> {
  // Babel ends a line at each of these.
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length)];
  const offsetOf = ({ line, column }: { line: number; column: number }): number => (lineStarts[line] ?? 0) + column;
  const positionOf = (offset: number): { line: number; column: number } => {
    const line = lineStarts.findLastIndex((start) => start <= offset);
    return { line, column: offset - (lineStarts[line] ?? 0) };
  };

  // Stryker tests every node against every range, so many ranges are joined into one.
  const ranges = scopes.length > MAX_RANGES ? [{ start: scopes[0]?.start ?? 0, end: text.length }] : scopes;
  const mutate = ranges.map(({ start, end }) => ({ start: positionOf(start), end: positionOf(end) }));
  // Ignored mutants are listed but not placed, and nothing is printed: which ones go in is decided later.
  const ignorers = [{ shouldIgnore: (): string => LISTED }];
  const options: Options = { plugins, excludedMutations: [], ignorers, noHeader: true };
  const instrumenter = new Instrumenter(silent, undefined, () => '');
  const { mutants } = await instrumenter.instrument([{ name, content: text, mutate }], options);
  return mutants
    .filter(({ statusReason }) => statusReason === LISTED)
    .map(({ mutatorName, replacement, location }) => {
      return { mutator: mutatorName, replacement, start: offsetOf(location.start), end: offsetOf(location.end) };
    });
}
