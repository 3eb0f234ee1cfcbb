import { VerifyError } from '../../../lib/verify-error.js';
import { insertLines, removeLines, withEndingsOf } from './text-file.js';

export interface Markers {
  start: string;
  end: string;
}

export const HASH_MARKERS: Markers = { start: '# verifybuild:start', end: '# verifybuild:end' };
export const HTML_MARKERS: Markers = { start: '<!-- verifybuild:start -->', end: '<!-- verifybuild:end -->' };

/** Lines of ours in a file of the user's. */
export class MarkedBlock {
  constructor(
    private readonly file: string,
    private readonly markers: Markers,
  ) {}

  /** Updates the block where it is, or else puts it at the offset `at`, after a blank line. */
  put(text: string, body: string, at = text.length): string {
    const block = `${this.markers.start}\n${body}${this.markers.end}`;
    const found = this.find(text);
    if (found) return text.slice(0, found.from) + withEndingsOf(text, block) + text.slice(found.to);
    return insertLines(text, at, `${at > 0 ? '\n' : ''}${block}\n`);
  }

  /** The lines between the markers, if the text has them. */
  bodyIn(text: string): string | undefined {
    const found = this.find(text);
    return found && text.slice(found.from + this.markers.start.length, found.to - this.markers.end.length);
  }

  remove(text: string): string {
    const found = this.find(text);
    if (!found) return text;
    const blankLine = /\n(\r?\n)$/.exec(text.slice(0, found.from))?.[1] ?? '';
    const lineEnd = /^\r?\n/.exec(text.slice(found.to))?.[0] ?? '';
    return removeLines(text, found.from - blankLine.length, found.to + lineEnd.length);
  }

  private find(text: string): { from: number; to: number } | undefined {
    const { start, end } = this.markers;
    const from = text.search(new RegExp(`^${start}\r?$`, 'm'));
    if (from < 0) return undefined;
    const to = text.indexOf(end, from);
    if (to >= 0) return { from, to: to + end.length };
    const hint = `Put "${end}" back after verifybuild's lines, or delete them, and run again.`;
    throw new VerifyError(`${this.file} has "${start}" but no end marker.`, hint);
  }
}
