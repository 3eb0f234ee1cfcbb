import type { ParsedSource } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

/** Where a diff touches one version of a file. */
export class TouchedLines {
  constructor(
    private readonly source: ParsedSource,
    private readonly lines: ReadonlySet<number>,
    /** Lines after which the other version has lines that this one lacks. */
    private readonly gaps: ReadonlySet<number>,
  ) {}

  /** The first touched line of a span. A gap counts only if it falls inside. */
  firstIn({ start, end }: Span): number | undefined {
    const last = this.source.position(Math.max(start, end - 1)).line;
    for (let { line } = this.source.position(start); line <= last; line++) {
      if (this.lines.has(line) || (line < last && this.gaps.has(line))) return line;
    }
    return undefined;
  }
}
