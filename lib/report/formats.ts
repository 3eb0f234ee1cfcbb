import type { Judgement } from '../running/open-judgement.js';
import type { Review } from './review/schema.js';
import { jsonLine } from './terminal-text.js';
import type { Report } from './types.js';
import type { VerifyResult } from './verify-result.js';

export const FORMATS = ['pretty', 'json', 'sarif', 'github', 'markdown'] as const;
export type Format = (typeof FORMATS)[number];

/** What some formats show besides the report. It can be read only while the judged tree is open. */
export interface Details {
  /** The judged text of the files that get a code frame. */
  sources?: ReadonlyMap<string, string>;
  review?: Review;
}

/** Reads what a format needs and no more, so that a cached run stays quick. */
export async function gatherDetails(format: Format, report: Report, judgement: Judgement): Promise<Details> {
  if (format === 'markdown') {
    const { gatherReview } = await import('./review/gather-review.js');
    return { review: await gatherReview(judgement) };
  }
  if (format === 'pretty' && !report.ok) {
    const { framedSources } = await import('./terminal/finding-list.js');
    return { sources: await framedSources(report, judgement.tree) };
  }
  return {};
}

/** The text for stdout. Only `json` is bounded; the others start from the unabridged report. */
export async function formatResult(result: VerifyResult, format: Format, details: Details = {}): Promise<string> {
  const { report } = result;
  switch (format) {
    case 'json':
      return `${jsonLine(result)}\n`;
    case 'pretty':
      return (await import('./reporters/pretty.js')).pretty(report, details.sources);
    case 'sarif':
      return (await import('./reporters/sarif.js')).sarif(report);
    case 'github':
      return (await import('./reporters/github.js')).github(report);
    case 'markdown':
      return (await import('./reporters/markdown.js')).markdown(report, details.review);
  }
}
