/** Offsets into a file's text. */
export interface Span {
  start: number;
  end: number;
}

export interface Mutation extends Span {
  mutator: string;
  replacement: string;
}

export interface Mutant extends Mutation {
  /** As instrumented code knows it. */
  id: string;
  file: string;
  original: string;
  /** The base has this code too, so a gap in its tests is not the change's. */
  isOld: boolean;
  /** It empties old code around an edit that has no mutant of its own. */
  standsIn: boolean;
  /** A run without a mutant tells whether this one would ever have given another value. */
  isWatched?: boolean;
  /** If it breaks a comparison: the id under which a run records the operands, and how they are written. */
  comparison?: { id: string; operands: { code: string; isLiteral: boolean }[]; isRelation: boolean };
  /** Of its start and its end, counted from 1. */
  from: { line: number; column: number };
  to: { line: number; column: number };
  /** The line that it is reported on: the first of its own that the change touches. */
  line: number;
  lineText: string;
  /** The blocks and functions around it, outermost first. */
  blocks: Span[];
  /** Its function keeps state in the module, where a test that never reaches the mutant may find it. */
  leavesState: boolean;
  /** The text before its outermost block on that line. Findings that could share an id have the same, and so one shard. */
  heading: string;
}

export type Verdict =
  | { status: 'killed'; by: string | undefined; reason: string }
  /** `reachedBy` are the test files that ran it, likeliest killer first. */
  | { status: 'survived'; reachedBy: string[]; compared: Compared[] }
  | { status: 'uncovered'; failingTestsOnly: boolean }
  | { status: 'unchecked'; why: string }
  /** Of old code, and not killed by the likeliest tests. A warning is not worth running the rest. */
  | { status: 'dropped' };

/** The two values of a comparison as short text, `?` where they have none, and whether they were equal. */
export interface Compared {
  values: string[];
  areEqual: boolean;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
