import { groupBy } from '../../lib/basics/group-by.js';
import { plural } from '../../lib/report/wording.js';
import type { Replayed } from './replay-commit.js';

export interface Suggestion {
  /** To be merged into verify.config.json. */
  config: { severity?: Record<string, 'warning'>; mutation?: { include?: string[]; exclude?: string[] } };
  reasons: string[];
  /** How many of the commits would have passed with it. */
  passed: number;
}

/** A team that is blocked more often than this by one rule would skip the hook. */
const BEARABLE_SHARE = 0.2;
/** These hold opinions. What a project's own tool or the tampering guard finds is never talked down. */
const MATTERS_OF_HABIT = ['suppressions', 'constraints', 'rules', 'boundaries', 'dead-code'];
const MAX_FOLDERS = 8;
const COMPONENT = /\.(?:[jt]sx|vue|svelte)$/;

type Finding = Replayed['findings'][number];

/** The configuration under which these commits would seldom have been blocked for the team's habits. */
export function suggest(commits: readonly Replayed[]): Suggestion | undefined {
  const judged = commits.filter(({ error }) => !error);
  const blockedBy = (some: readonly Finding[]): number =>
    judged.filter(({ findings }) => findings.some((finding) => some.includes(finding))).length;
  const isBearable = (some: readonly Finding[]): boolean => blockedBy(some) <= BEARABLE_SHARE * judged.length;
  const errors = judged.flatMap(({ findings }) => findings).filter(({ severity }) => severity === 'error');
  const eligible = errors.filter(({ step }) => step === 'mutation' || MATTERS_OF_HABIT.includes(step));

  const config: Suggestion['config'] = {};
  const reasons: string[] = [];
  const relaxed = new Set<Finding>();
  for (const [key, found] of groupBy(eligible, ({ step, rule }) => (step === 'mutation' ? step : `${step}/${rule}`))) {
    const blocked = blockedBy(found);
    // Once is no habit, but a surviving mutant says as much about all the tests around it.
    if (isBearable(found) || (blocked === 1 && key !== 'mutation')) continue;
    const relax = (some: readonly Finding[], remedy: string): void => {
      for (const finding of some) relaxed.add(finding);
      reasons.push(`${key} blocked ${blocked} of ${plural(judged.length, 'commit')}. ${remedy}.`);
    };
    const weak = found.flatMap(({ step, file }) => (step === 'mutation' && file ? file : []));
    const inComponents = found.filter(({ file = '' }) => weak.includes(file) && COMPONENT.test(file));
    const include = key === 'mutation' ? wellTested(judged, weak.map(folderOf)) : [];
    if (isBearable(found.filter((finding) => !inComponents.includes(finding)))) {
      config.mutation = {
        exclude: [...new Set(weak.flatMap((file) => COMPONENT.exec(file) ?? []))].map((end) => `**/*${end}`),
      };
      relax(inComponents, 'Start without the components');
    } else if (include.length > 0) {
      config.mutation = { include };
      relax(found, 'Start with the folders where it passed');
    } else {
      config.severity = { ...config.severity, [key]: 'warning' };
      relax(found, 'Start with it as a warning');
    }
  }
  const passed = judged.length - blockedBy(errors.filter((error) => !relaxed.has(error)));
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
