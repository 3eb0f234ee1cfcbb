import { hunkAt, Pairing } from '../../lib/internal.js';
import { isScript, type FindingInput, type Hunk, type StepContext } from '../../lib/step-api.js';
import { tokensOf, type Match, type Matcher } from './match.js';

interface Placed extends Match {
  /** The path in the judged tree, for a match in the base too. */
  readonly file: string;
  readonly tokens: readonly string[];
  /** The index of the hunk that it starts in, or -1. */
  readonly hunk: number;
}

/** Each match of the base accounts for one of the judged tree; the rest are new. */
export async function newMatches({ changes, tree, base }: StepContext, matcher: Matcher): Promise<FindingInput[]> {
  const place = async (matches: Match[], file: string, side: keyof Hunk): Promise<Placed[]> => {
    const hunks = matches.length > 0 ? await changes.hunks(file) : [];
    return matches.map((match) => ({
      ...match,
      file,
      tokens: tokensOf(match.code),
      hunk: hunkAt(hunks, side, match.line),
    }));
  };
  const found: Placed[][] = [];
  for (const file of changes.matching().filter(isScript))
    found.push(await place(await matcher(tree, file), file, 'after'));
  const after = found.flat();
  if (after.length === 0) return [];

  const earlier: Placed[][] = [];
  for (const { path, basePath, type } of changes.files) {
    if (basePath === undefined || type !== 'file' || !isScript(basePath)) continue;
    // An old version that is too large to read excuses nothing.
    earlier.push(await place(await matcher(base, basePath).catch(() => []), path, 'before'));
  }
  // Of several that look alike, those on untouched lines are the old ones.
  const untouchedFirst = [...after.filter(({ hunk }) => hunk === -1), ...after.filter(({ hunk }) => hunk !== -1)];
  const { added: fresh } = new Pairing(earlier.flat(), untouchedFirst)
    .byKey(({ rule, file, tokens }) => `${rule} ${file} ${tokens.join(' ')}`)
    .byKey(({ rule, file, label }) => (label ? `${rule} ${file} ${tokensOf(label).join(' ')}` : undefined))
    .byKey(({ rule, tokens }) => (tokens.length > 0 ? `${rule} ${tokens.join(' ')}` : undefined))
    .byScore(
      (old, match) => Number(differInOneToken(old, match)),
      ({ rule, file, hunk }) => (hunk === -1 ? undefined : `${rule} ${file} ${hunk}`),
    );

  return after
    .filter((match) => fresh.has(match))
    .map(({ rule, severity, message, hint, file, line, column, label, code }) => {
      return { rule, severity, message, hint, file, line, column, fingerprint: tokensOf(label ?? code).join(' ') };
    });
}

/** As after a rename, or a changed value. */
function differInOneToken({ tokens: a }: Placed, { tokens: b }: Placed): boolean {
  return a.length === b.length && a.length > 2 && a.filter((token, index) => token !== b[index]).length === 1;
}
