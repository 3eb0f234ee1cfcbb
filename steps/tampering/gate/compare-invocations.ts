import { pathsOf, TEST_TOOL, type Invocation } from './commands.js';
import { missingFrom } from './data.js';
import { loosens, loosensIf, mayLoosen, type Loosening } from './loosening.js';

const LOOSE_FLAG =
  /^--(?:passWithNoTests|test(?:Path(?:Ignore)?Patterns?|NamePattern)|test-(?:name-pattern|skip-pattern|only)|modulePathIgnorePatterns|exclude|ignore|ignore-pattern|f?grep|updateSnapshot|update|onlyChanged|changed|no-eslintrc|no-config-lookup|suppress-all|suppress-rule|noCheck|skip|only|help|version|listTests|dry-run|showConfig|uninstall)(?:=|$)|^--(?:strict\w*|noImplicit\w+)=false|^--rule=.*(?:off|0)|^--coverageThreshold/;
/** One letter means different things to different tools: mocha's `-t` is a time-out. */
const LOOSE_LETTER: Partial<Record<string, RegExp>> = {
  jest: /^-[tuo](?:=|$)/,
  vitest: /^-[tu](?:=|$)/,
  mocha: /^-[gfi](?:=|$)/,
  playwright: /^-[gu](?:=|$)/,
  oxlint: /^(?:-A|--allow)(?:=|$)/,
};
const UNCLEAR_FLAG =
  /^(?:--(?:config|project|quiet|since|budget|retry|retries|shard|skipLibCheck|testMatch|testRegex|roots)|-[cp])(?:=|$)/;
const STRICT_FLAG =
  /^--(?:check-coverage|100|strict|deny-warnings|error-on-warnings|forbid-only|forbid-pending|recursive)$/;
const LIMIT =
  /^(--(?:max-warnings|(?:test-coverage-|coverage\.thresholds\.)?(?:lines|branches|functions|statements)))=([\d.]+)$/;

/** Compares a run with the least loosened of those that may have replaced it. `where` names the script or hook. */
export function compareWithBest(old: Invocation, candidates: readonly Invocation[], where: string): Loosening[] {
  const weight = (found: readonly Loosening[]): number =>
    found.reduce((sum, { isCertain }) => sum + (isCertain ? 100 : 1), 0);
  return candidates.map((now) => compareInvocations(old, now, where)).sort((a, b) => weight(a) - weight(b))[0] ?? [];
}

/** Whether a run fails on a number, such as a coverage threshold. */
export function hasLimit({ words }: Invocation): boolean {
  return words.some((word) => LIMIT.test(word) || /^--(?:check-coverage|100)$/.test(word));
}

function compareInvocations(old: Invocation, now: Invocation, where: string): Loosening[] {
  const { tool } = now;
  const found = [...addedFlags(old, now, where), ...droppedFlags(old, now, where)];
  if (now.isMuted && !old.isMuted) found.push(loosens(`${where} now succeeds when ${tool} fails`));
  for (const guard of missingFrom(old.guards, now.guards)) {
    found.push(loosensIf(guard !== 'a condition', `${where} may now pass ${tool} by, because of ${guard}`));
  }
  // The paths of a test runner are judged by the tests that they leave out.
  if (found.length > 0 || TEST_TOOL.test(tool)) return found;
  const [was, is] = [pathsOf(old), pathsOf(now)];
  const isNarrowed = is.length > 0 && !is.includes('.') && (was.length === 0 || missingFrom(is, was).length > 0);
  return isNarrowed ? [mayLoosen(`${where} now runs ${tool} on ${is.join(' ')}`)] : [];
}

function addedFlags(old: Invocation, { tool, words }: Invocation, where: string): Loosening[] {
  return missingFrom(old.words, words).flatMap((word) => {
    const isLoose = Boolean(LOOSE_FLAG.test(word) || LOOSE_LETTER[tool]?.test(word)) && !isNarrower(word, old);
    const what = `${where} now runs ${tool} with ${word}`;
    return isLoose || UNCLEAR_FLAG.test(word) ? loosensIf(isLoose, what, word.split('=')[0]) : [];
  });
}

function droppedFlags(old: Invocation, now: Invocation, where: string): Loosening[] {
  return missingFrom(now.words, old.words).flatMap((word) => {
    if (word === '--coverage') return mayLoosen(`${where} no longer measures coverage`);
    const [, flag, limit] = LIMIT.exec(word) ?? [];
    const value = Number(valueOf(flag, now) ?? NaN);
    const holds = flag === '--max-warnings' ? value >= 0 && value <= Number(limit) : value >= Number(limit);
    return (flag ? !holds : STRICT_FLAG.test(word)) ? loosens(`${where} no longer runs ${now.tool} with ${word}`) : [];
  });
}

function valueOf(flag: string | undefined, { words }: Invocation): string | undefined {
  return words.find((word) => word.startsWith(`${flag}=`))?.split('=')[1];
}

/** `--skip` with fewer steps, or `--only` with more. */
function isNarrower(word: string, old: Invocation): boolean {
  const [flag, value = ''] = word.split('=');
  const [before, after] = [valueOf(flag, old)?.split(','), value.split(',')];
  if (!before) return false;
  if (flag === '--skip') return missingFrom(before, after).length === 0;
  return flag === '--only' && missingFrom(after, before).length === 0;
}
