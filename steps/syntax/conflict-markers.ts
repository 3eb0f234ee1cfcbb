import { ifWithinLimits } from '../../lib/internal.js';
import { fileKind, isScript, walk, type ChangeSet, type FindingInput } from '../../lib/step-api.js';
import { isBrokenOnPurpose } from './dialects.js';

const ANY_MARKER = /^(?:<{7}|>{7})/m;
const OPENING = /^(<{7,})( \S.*)?$/;
const CLOSING = /^(>{7,})( \S.*)?$/;
/** What git writes after a marker: a ref, a commit and its subject, or one of stash's two phrases. */
const GIT_LABEL = /^ (?:[^\s<>]+|(?:parent of )?[\da-f]{7,}.*|Updated upstream|Stashed changes)$/;
const FENCE = /^\s*(`{3,}|~{3,})/;
const MARKDOWN = /\.(?:mdx?|markdown)$/i;
const MAX_REPORTED = 100;

/** The first and last line of a code block or template literal. */
type Quotation = readonly [number, number];

/** The conflicts that the change leaves in a file: one finding each. */
export async function findConflicts(file: string, text: string, changes: ChangeSet): Promise<FindingInput[]> {
  if (!ANY_MARKER.test(text)) return [];
  const lines = text.split(/\r?\n/);
  const markers = markerLines(lines);
  if (markers.length === 0) return [];
  const changed = await changes.changedLines(file);
  const quotations = MARKDOWN.test(file) ? codeBlocks(lines) : await templateLiterals(file, changes);
  // Git puts markers into text that was there. A quotation that arrives with its markers is an example.
  const isExample = new Uint8Array(lines.length + 1);
  for (const [first, last] of quotations) if (changed.has(first)) isExample.fill(1, first + 1, last);
  const isData = isBrokenOnPurpose(file) && fileKind(file) === 'test-support' && changes.get(file)?.status === 'added';
  return markers
    .filter((line) => changed.has(line) && !isExample[line])
    .slice(0, MAX_REPORTED)
    .map((line) => ({
      rule: 'conflict-marker',
      severity: isData ? 'warning' : 'error',
      file,
      line,
      column: 1,
      message: 'A merge conflict is still marked here. Keep the right lines and delete the markers.',
      hint: 'Remove the <<<<<<<, ======= and >>>>>>> lines once both sides are reconciled.',
    }));
}

/** Where each conflict starts, and markers left on their own. `=======` alone is also a heading's underline. */
function markerLines(lines: readonly string[]): number[] {
  const found: number[] = [];
  let open: { line: number; width: number; isLabelled: boolean; isDivided: boolean } | undefined;
  for (const [index, text] of lines.entries()) {
    const opening = OPENING.exec(text);
    const [, marker = '', label = ''] = opening ?? CLOSING.exec(text) ?? [];
    const isLabelled = marker.length === 7 && GIT_LABEL.test(label);
    if (opening) {
      if (open?.isLabelled) found.push(open.line);
      open = { line: index + 1, width: marker.length, isLabelled, isDivided: false };
    } else if (open && marker.length === open.width) {
      if (open.isLabelled || open.isDivided) found.push(open.line);
      open = undefined;
    } else if (isLabelled) found.push(index + 1);
    else if (open && text.length === open.width && /^=+$/.test(text)) open.isDivided = true;
  }
  return open?.isLabelled ? [...found, open.line] : found;
}

function codeBlocks(lines: readonly string[]): Quotation[] {
  const blocks: Quotation[] = [];
  let open: { line: number; fence: string } | undefined;
  for (const [index, text] of lines.entries()) {
    const fence = FENCE.exec(text)?.[1];
    if (fence && !open) open = { line: index + 1, fence };
    else if (open && fence?.startsWith(open.fence)) {
      blocks.push([open.line, index + 1]);
      open = undefined;
    }
  }
  return blocks;
}

async function templateLiterals(file: string, changes: ChangeSet): Promise<Quotation[]> {
  const source = isScript(file) ? await ifWithinLimits(changes.parse(file)) : undefined;
  if (!source || source.errors.length > 0) return [];
  const quotations: Quotation[] = [];
  walk(source.program, ({ type, start, end }) => {
    if (type === 'TemplateLiteral') quotations.push([source.position(start).line, source.position(end).line + 1]);
  });
  return quotations;
}
