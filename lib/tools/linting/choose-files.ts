import { globMatcher } from '../../basics/glob-matcher.js';
import { hash } from '../../basics/hash.js';
import { isWithin } from '../../basics/repository-paths.js';
import { pathsOf } from '../../change/changed-code.js';
import { withoutScriptEnv } from '../../project/checks/script-env.js';
import type { Check } from '../../project/checks/types.js';
import { fileKind } from '../../source/file-kind.js';
import type { StepContext } from '../../step-context.js';
import { changeReach } from './change-reach.js';
import { changedSettings, upgradedPackage } from './changed-settings.js';
import type { Question } from './lint-session.js';
import { filesUnder } from './narrow-settings.js';
import type { Candidate, Linter } from './types.js';

/** The linter, and the checks that start it in the judged tree and in the base. */
export interface Lineup {
  linter: Linter;
  checks: readonly Check[];
  baseChecks(): Promise<readonly Check[]>;
}

export interface LintScope {
  /** The changed files and those that they affect, or everything if the check itself has changed. */
  chosen: Question[];
  everything(): Question[];
  mustStart: boolean;
  /** Why everything is linted. */
  widenedBy?: string;
  /** The package of the tool's that the change upgrades. */
  upgrade?: string;
}

export async function chooseFiles(context: StepContext, lineup: Lineup, check: Check): Promise<LintScope> {
  const { tree, base, changes, config } = context;
  const { linter } = lineup;
  const [files, readsDocs] = await Promise.all([tree.files(), linter.readsDocs?.(tree)]);
  const isIgnored = globMatcher(config.ignore ?? []);
  const isRead = (file: string): boolean => readsDocs || fileKind(file) !== 'docs';
  const isOwn = ownedBy(check, lineup.checks);
  const isJudged = (file: string): boolean => files.has(file) && isRead(file) && isOwn(file) && !isIgnored(file);
  if (context.wholeProject) {
    const all = [...files.keys()].filter(isJudged).map((file) => ({ file, stamp: tree.id }));
    return { chosen: all, everything: () => all, mustStart: true };
  }

  const differing = [...changes.files, ...changes.ignored];
  const changed = new Set(pathsOf(differing).filter(isRead));
  const settings = await changedSettings(context, linter, check, [...changed]);
  const upgrade = await upgradedPackage(context, linter, check);
  const isNew = [...changed].some((file) => file.endsWith('package.json')) && (await isRewritten(lineup, check));
  const narrowed = await Promise.all(settings.map((file) => filesUnder(context, check, file)));
  for (const file of narrowed.flatMap((some) => some ?? [])) changed.add(file);
  const widenedBy = settings.find((_, at) => !narrowed[at]) ?? upgrade ?? (isNew ? 'its script' : undefined);
  const reach = linter.readsOneFile ? undefined : await changeReach(context);
  const setup =
    (widenedBy ?? settings[0]) &&
    hash(
      check.text,
      check.env,
      settings.map((file) => files.get(file)),
    );

  const ask = (file: string, onlyFor?: Candidate['onlyFor']): Question => {
    // An unknown rule may read any file, so a changed file is linted again whatever else has changed.
    const causes = changed.has(file) ? [files.get(file), reach?.surface] : reach?.affected.get(file)?.causes;
    return { file, onlyFor, stamp: setup || causes ? hash(base.id, setup, causes, onlyFor) : base.id };
  };
  const everything = (): Question[] => [...files.keys()].filter(isJudged).map((file) => ask(file));
  if (widenedBy) return { chosen: everything(), everything, mustStart: true, widenedBy, upgrade };
  const importers = [...(reach?.affected ?? [])].filter(([file]) => !changed.has(file) && isJudged(file));
  return {
    chosen: [
      ...[...changed].filter(isJudged).map((file) => ask(file)),
      ...importers.map(([file, { onlyFor, through }]) => ({ ...ask(file, onlyFor), through })),
    ],
    everything,
    // A pattern may have lost its last file.
    mustStart: settings.length > 0 || [...changed].some((file) => !files.has(file) && isWithin(check.dir, file)),
  };
}

/** A call that only a configuration implies leaves the folders of other calls to them. */
function ownedBy({ script, dir }: Check, checks: readonly Check[]): (file: string) => boolean {
  if (script !== undefined) return () => true;
  const inner = checks.filter((other) => other.dir !== dir && isWithin(dir, other.dir));
  return (file) => isWithin(dir, file) && !inner.some((other) => isWithin(other.dir, file));
}

async function isRewritten({ baseChecks }: Lineup, check: Check): Promise<boolean> {
  const wording = ({ dir, text, env }: Check): string => JSON.stringify([dir, text, withoutScriptEnv(env)]);
  return !(await baseChecks()).some((old) => wording(old) === wording(check));
}
