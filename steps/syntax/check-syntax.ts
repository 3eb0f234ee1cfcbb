import { append, ifWithinLimits, positionFinder, withinLimits } from '../../lib/internal.js';
import { isScript, StepResult, VerifyError, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { brokenImports } from './broken-imports.js';
import { findConflicts } from './conflict-markers.js';
import { excuseFor, foreignDialect, isBrokenOnPurpose } from './dialects.js';
import { earlyError } from './early-errors.js';
import { jsonError, type ParseError } from './json-error.js';

/** Not worth reading: they hold no lines. */
const MEDIA = /\.(?:png|jpe?g|gif|webp|avif|ico|pdf|zip|t?gz|br|7z|jar|woff2?|[ot]tf|eot|mp[34]|mov|webm|wav|wasm)$/i;
const JSON_FILE = /\.jsonc?$|(?:^|\/)\.swcrc$/;
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v\d+\r?\n(?:ext-.*\r?\n)*oid sha256:[\da-f]{64}\s/;
const FILES_AT_ONCE = 32;
const NAMED_IN_A_NOTE = 3;

/** Either findings, or why the file was passed over. */
type Verdict = FindingInput[] | string;

export async function checkSyntax(files: readonly string[], context: StepContext): Promise<StepResult> {
  const findings = await brokenImports(context);
  if (files.length + findings.length === 0) return StepResult.skipped('no files were added or edited');
  const passedOver = new Map<string, string[]>();
  const texts = files.filter((file) => !MEDIA.test(file));
  for (let start = 0; start < texts.length; start += FILES_AT_ONCE) {
    const batch = texts.slice(start, start + FILES_AT_ONCE);
    const verdicts = await Promise.all(batch.map(async (file) => [file, await checkFile(file, context)] as const));
    for (const [file, verdict] of verdicts) {
      if (typeof verdict !== 'string') findings.push(...verdict);
      else append(passedOver, verdict, file);
    }
  }
  const notes = [...passedOver].map(([reason, paths]) => {
    const more = paths.length > NAMED_IN_A_NOTE ? ` and ${paths.length - NAMED_IN_A_NOTE} more` : '';
    return `Passed over, ${reason}: ${paths.slice(0, NAMED_IN_A_NOTE).join(', ')}${more}.`;
  });
  return StepResult.of({ filesChecked: texts.length, findings, notes });
}

async function checkFile(file: string, context: StepContext): Promise<Verdict> {
  const text = await withinLimits(context.changes.read(file));
  if (text instanceof VerifyError) return [notChecked(file, text)];
  const isParsed = isScript(file) || JSON_FILE.test(file);
  if (isBinary(text)) return isParsed ? checkBinary(file, context) : [];
  if (LFS_POINTER.test(text)) return isParsed ? 'stored in Git LFS' : [];

  const conflicts = await findConflicts(file, text, context.changes);
  if (conflicts.length > 0) return conflicts;
  if (!isParsed) return foreignDialect(file) ?? [];
  const error = await parseError(file, text, context);
  if (error instanceof VerifyError) return [notChecked(file, error)];
  if (!error) return [];

  const baseText = await ifWithinLimits(context.changes.readBase(file));
  const basePath = context.changes.get(file)?.basePath ?? file;
  const wasParsed = baseText !== undefined && (isScript(basePath) || JSON_FILE.test(basePath));
  const baseError = wasParsed ? await parseError(basePath, baseText, context, 'base') : undefined;
  const excuse = await excuseFor(file, text, error, context.tree);
  if (excuse) return excuse;
  if (isBrokenOnPurpose(file) && (!wasParsed || baseError)) return 'a fixture or template that need not parse';

  const message = `This ${baseError ? 'still ' : ''}does not parse: ${error.message}`;
  const hint = baseError ? 'It did not parse before the change either.' : 'Fix the syntax at this position.';
  const severity = baseError || isBrokenOnPurpose(file) ? 'warning' : 'error';
  return [{ rule: 'parse-error', severity, file, ...positionFinder(text)(error.offset), message, hint }];
}

async function parseError(
  file: string,
  text: string,
  context: StepContext,
  side: 'tree' | 'base' = 'tree',
): Promise<ParseError | VerifyError | undefined> {
  if (!isScript(file)) return jsonError(file, text, () => ifWithinLimits(context.changes.readBase(file)));
  const source = await withinLimits(context[side].parse(file));
  return source instanceof VerifyError ? source : (source?.errors[0] ?? earlyError(file, text));
}

/** One stray zero byte is not enough: code may hold one in a string. */
function isBinary(text: string): boolean {
  const start = text.slice(0, 8000);
  return start.includes('\0') && (start.includes('\uFFFD') || start.split('\0').length > start.length / 20);
}

/** A video stream is named .ts too, but code that turns into bytes is damaged. */
async function checkBinary(file: string, { changes }: StepContext): Promise<Verdict> {
  const before = await ifWithinLimits(changes.readBase(file));
  if (!before || isBinary(before) || LFS_POINTER.test(before)) return 'binary';
  const message = 'This was text and is now binary data.';
  return [{ rule: 'parse-error', file, line: 1, message, hint: 'Restore the file, and save it as UTF-8.' }];
}

function notChecked(file: string, refusal: VerifyError): FindingInput {
  const hint = 'If it is data or build output, have it listed under "ignore" in verify.config.json.';
  return { rule: 'not-checked', severity: 'warning', file, message: refusal.message, hint, fingerprint: '' };
}
