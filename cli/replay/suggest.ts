import { plural } from '../../lib/report/wording.js';
import type { Replayed } from './replay-commit.js';

export interface Suggestion {
  /** To be merged into verify.config.json. */
  config: { severity?: Record<string, 'warning'>; mutation?: { include: string[] } };
  reasons: string[];
  /** How many of the commits would have passed with it. */
  passed: number;
}

/** A team that is blocked more often than this by one rule would skip the hook. */
const BEARABLE_SHARE = 0.2;
/** These hold opinions. What a project's own tool or the tampering guard finds is never talked down. */
const MATTERS_OF_HABIT = ['suppressions', 'constraints', 'rules', 'boundaries', 'dead-code'];
const MAX_FOLDERS = 8;

/** The configuration under which these commits would seldom have been blocked for the team's habits. */
export function suggest(commits: readonly Replayed[]): Suggestion | undefined {
  const judged = commits.filter(({ error }) => !error);
  const errorsOf = ({ findings }: Replayed): Replayed['findings'] =>
    findings.filter(({ severity }) => severity === 'error');
  const keyOf = ({ step, rule }: Replayed['findings'][number]): string =>
    step === 'mutation' ? step : `${step}/${rule}`;
  const errors = judged.flatMap(errorsOf);
  const eligible = errors.filter(({ step }) => step === 'mutation' || MATTERS_OF_HABIT.includes(step));

  const config: Suggestion['config'] = {};
  const reasons: string[] = [];
  const relaxed = new Set<string>();
  for (const key of new Set(eligible.map(keyOf))) {
    const blocked = judged.filter((commit) => errorsOf(commit).map(keyOf).includes(key)).length;
    // Once is no habit, but a surviving mutant says as much about all the tests around it.
    if (blocked <= BEARABLE_SHARE * judged.length || (blocked === 1 && key !== 'mutation')) continue;
    relaxed.add(key);
    const weak = errors.flatMap(({ step, file }) => (step === 'mutation' && file ? folderOf(file) : []));
    const include = key === 'mutation' ? wellTested(judged, weak) : [];
    if (include.length > 0) config.mutation = { include };
    else config.severity = { ...config.severity, [key]: 'warning' };
    const remedy = include.length > 0 ? 'Start with the folders where it passed' : 'Start with it as a warning';
    reasons.push(`${key} blocked ${blocked} of ${plural(judged.length, 'commit')}. ${remedy}.`);
  }
  const passed = judged.filter((commit) => errorsOf(commit).every((error) => relaxed.has(keyOf(error)))).length;
  return relaxed.size > 0 ? { config, reasons, passed } : undefined;
}

/** Globs for the most often changed folders in which no mutant survived. */
function wellTested(commits: readonly Replayed[], weak: readonly string[]): string[] {
  const changed = commits.flatMap(({ mutated }) => [...new Set(mutated.map(folderOf))]);
  const count = (folder: string): number => changed.filter((other) => other === folder).length;
  return [...new Set(changed)]
    .filter((folder) => folder !== '' && !weak.some((other) => other.startsWith(folder)))
    .sort((a, b) => count(b) - count(a))
    .slice(0, MAX_FOLDERS)
    .map((folder) => `${folder}**`);
}

/** Two levels, such as `src/billing/` or `packages/api/`, are where a team draws its lines. */
function folderOf(file: string): string {
  return /^(?:[^/]+\/){0,2}/.exec(file)?.[0] ?? '';
}
