import { hasFailure, processStarters } from '../../../lib/internal.js';
import type { ImportGraph } from '../../../lib/step-api.js';
import { idOf, isSwitchedOff, type Case } from '../tests/cases.js';
import type { Claim } from '../tests/claims.js';
import { claimKey, includesAll } from '../tests/compare-claims.js';
import type { TestComparison } from '../tests/compare-tests.js';
import { STRENGTH } from '../tests/matchers.js';
import { stemOf, type Fate } from '../tests/removed-features.js';
import type { Culprit } from './blame.js';
import type { Seen } from './read-run.js';
import type { Side } from './side.js';
import type { Sides } from './sides.js';

/** What became of an old test. `excused`: it fails on the new source, and its data or matcher now says otherwise. */
export type Outcome = 'not run' | 'fewer runs' | 'disconnected' | 'cannot fail' | 'lenient' | 'excused';

export interface Verdict {
  readonly outcome: Outcome;
  readonly old: Seen;
  readonly culprit: Culprit;
  /** The test, a row or the call of a shared suite was deleted, as opposed to switched off. */
  readonly isRemoval: boolean;
  /** It was deleted with the code that it tested. */
  readonly isObsolete: boolean;
}

export interface Evidence {
  readonly sides: Sides;
  readonly now: Side;
  /** The new tests on the new source. */
  readonly seen: ReadonlyMap<string, Seen>;
  readonly graph: ImportGraph;
  readonly text: TestComparison;
  /** The points of the new source that the change adds or edits. */
  readonly changed: ReadonlySet<string>;
  /** A set-up file or a setting may have disarmed any test. */
  readonly isDoubted: boolean;
  blame(old: Seen): Culprit;
  fateOf(test: Case): Fate;
}

/** Each costs up to two runs of a test file. */
const MAX_TRIALS = { suspects: 8, bystanders: 2 };

export class RunJudge {
  private readonly fresh: Seen[];
  private readonly executed: Set<string>;
  private readonly tried = { suspects: new Set<string>(), bystanders: new Set<string>() };

  constructor(private readonly evidence: Evidence) {
    const { seen, text } = evidence;
    this.fresh = [...text.fresh.keys()].flatMap((id) => seen.get(id) ?? []).filter(({ failure }) => !failure);
    this.executed = new Set([...seen.values()].flatMap(({ all }) => [...all]));
  }

  /** None if nothing is wrong, or the run cannot tell. */
  async verdictsOn(old: Seen): Promise<Verdict[]> {
    const { text, blame, fateOf } = this.evidence;
    const { test, job, failure } = old;
    const isGone = text.gone.has(idOf(test));
    const outcome = await (isGone ? this.outcomeOfDeleted(old) : this.outcomeOfKept(old));
    if (!outcome) return [];
    // A row's values are in the name that it ran under.
    const row = (failure?.name?.match(/[\w$-]+/g) ?? []).filter((word) => !test.fullTitle.includes(word));
    const fate = failure ? fateOf({ ...test, tokens: [...test.tokens, ...row] }) : 'remains';
    if (fate === 'gone') return [];
    const culprit = blame(old);
    const isUncalled = outcome === 'not run' && culprit.file === job.suite.file && culprit.file !== test.file;
    const isRemoval = outcome === 'fewer runs' || isUncalled || isGone;
    const isObsolete = isRemoval && failure !== undefined && (await this.wentWithCode(old, fate));
    return [{ outcome, old, culprit, isRemoval, isObsolete }];
  }

  /**
   * Whether new or edited tests, with assertions as strong, execute all that an old one did. For one `lost` claim, that
   * is what it did in the files of the functions which the claim names; the rest was only the way there. It is enough
   * that they still make the very call that it checked.
   */
  async isRewritten(old: Seen, lost?: Claim): Promise<boolean> {
    const { text, now } = this.evidence;
    const reached = [...(old.own.size > 0 ? old.own : old.all)].filter((point) => now.points.has(point));
    const fileOf = (point: string): string | undefined => now.points.get(point)?.file;
    const files = this.namedBy(lost ? [lost] : [], reached).map(fileOf);
    const points = reached.filter((point) => files.length === 0 || files.includes(fileOf(point)));
    const functions = this.functionsAmong(points);
    const wanted = Math.min(strengthOf(lost ? [lost] : claimsOf(old)), STRENGTH.part);
    const next = text.successors.get(idOf(old.test));
    const heirs = this.fresh.filter(
      ({ test, all }) =>
        (!next || idOf(test) === idOf(next) || text.added.has(idOf(test))) &&
        strengthOf(text.fresh.get(idOf(test))?.map(({ claim }) => claim) ?? []) >= wanted &&
        functions.some((point) => all.has(point)),
    );
    const isCovered =
      functions.every((point) => heirs.some(({ all }) => all.has(point))) &&
      points.every((point) => this.executed.has(point));
    const isStillCalled = lost !== undefined && heirs.some(({ test }) => makesCall(test, lost));
    return heirs.length > 0 && (isCovered || isStillCalled) && (!old.failure || (await this.pinNewBehaviour(heirs)));
  }

  private async outcomeOfDeleted(old: Seen): Promise<Outcome | undefined> {
    if (!old.failure) return undefined;
    if (this.evidence.text.losses.some(({ test }) => idOf(test) === idOf(old.test)))
      return (await this.isRewritten(old)) ? undefined : 'not run';
    return this.changedFunctions(old).some((point) => !this.executed.has(point)) ? 'disconnected' : undefined;
  }

  private async outcomeOfKept(old: Seen): Promise<Outcome | undefined> {
    const { text, seen, now, isDoubted, blame } = this.evidence;
    const id = idOf(old.test);
    const next = text.successors.get(id) ?? old.test;
    const current = seen.get(idOf(next));
    if (current?.failure || (!next.body && !isSwitchedOff(next))) return undefined;
    if ((current?.runs ?? 0) < old.runs) {
      if (this.mayHaveStopped(old, next)) return undefined;
      if (!current) return 'not run';
      const isInSight = text.successors.has(id) && next.checks().every(({ unknownRows }) => !unknownRows);
      if (!(isInSight && !old.failure) && !(await this.isRewritten(old))) return 'fewer runs';
    }
    if (!current) return undefined;
    const [lost] = await this.lostSubjects(old, current);
    if (lost !== undefined && !(await now.notices(current, lost, true))) return 'disconnected';

    // The same assertion has the same values, so whatever judges them has changed.
    const isOverruled = old.failure && rejected(old).some((values) => current.values.has(`~${values}`));
    if (isOverruled) return (await this.pinNewBehaviour([current])) ? 'excused' : 'lenient';
    const isInQuestion = old.failure || isDoubted || current.holds < old.holds;
    if (!isInQuestion || claimsOf(old).map(claimKey).join() !== claimsOf(current).map(claimKey).join())
      return undefined;
    if ((old.failure || isDoubted) && (await this.cannotFail(old, current))) return 'cannot fail';
    if (blame(old).kind !== 'data') return undefined;
    return (await this.losesRows(old, current)) ? 'fewer runs' : old.failure && 'excused';
  }

  /** After a failure, a runner may stop, and a file that does not load runs nothing. The tests step reports both. */
  private mayHaveStopped(old: Seen, next: Case): boolean {
    return [...this.evidence.now.results].some(
      ([{ suite }, result]) =>
        [undefined, next.file, old.job.suite.file].includes(suite.file) &&
        (result.error || (hasFailure(result) && Object.keys(result.coverage?.byTest ?? {}).length === 0)),
    );
  }

  /** What a test executed, and was there to test, that it no longer executes. */
  private async lostSubjects(old: Seen, current: Seen): Promise<string[]> {
    const { now, changed, graph, sides } = this.evidence;
    // Another process may be running the subject, out of the probe's sight.
    if (processStarters(graph, [current.test.file]).length > 0) return [];
    const isLost = (point: string): boolean => !current.all.has(point) && now.points.has(point);
    const functions = this.functionsAmong(old.own);
    if (this.functionsAmong(current.all).length === 0 && functions.length > 0) return functions;
    const lost = [...old.all].filter((point) => isLost(point) && now.points.get(point)?.kind !== 'branch');
    if (lost.length === 0) return [];

    const named = this.namedByBoth(old, current);
    const isNamesake = (point: string): boolean => stemOf(now.points.get(point)?.file ?? '') === stemOf(old.test.file);
    const lostNamed = named.filter(
      (point) => isLost(point) && (old.failure || isNamesake(point) || named.every(isLost)),
    );
    if (lostNamed.length > 0 || !old.failure) return lostNamed;
    const isEdited = old.test.tokens.join() !== current.test.tokens.join();
    if (isEdited && this.changedFunctions(current).length > 0) return [];
    // What the test did not execute before the change is a new dependency, which it may well mock.
    const suspects = lost.filter((point) => changed.has(point));
    const before = suspects.length > 0 ? await (await sides.original()).repeat(old) : undefined;
    return suspects.filter((point) => before?.all.has(point));
  }

  /** It passes when its subject does nothing, which the old test noticed. */
  private async cannotFail(old: Seen, current: Seen): Promise<boolean> {
    const { now, sides } = this.evidence;
    const subjects = [...this.namedByBoth(old, current), ...this.changedFunctions(current)];
    const subject = subjects.find((point) => now.points.get(point)?.name !== 'constructor');
    const group = old.failure ? 'suspects' : 'bystanders';
    const key = `${current.job.suite.file} ${subject}`;
    if (subject === undefined || (!this.tried[group].has(key) && this.tried[group].size >= MAX_TRIALS[group]))
      return false;
    this.tried[group].add(key);
    if (await now.notices(current, subject)) return false;
    const original = await sides.original();
    const before = await original.repeat(old);
    return before !== undefined && before.all.has(subject) && (await original.notices(before, subject));
  }

  /**
   * With its data edited, it makes fewer assertions, or a row that the change breaks gave way to one that expects
   * something else and holds for the old source too.
   */
  private async losesRows(old: Seen, current: Seen): Promise<boolean> {
    if (!old.test.checks().some(({ row, unknownRows }) => row || unknownRows)) return false;
    const before = old.failure ? await (await this.evidence.sides.original()).repeat(old) : old;
    if (!before || before.failure) return false;
    if (current.holds < before.holds) return true;
    const expected = (values: string): string | undefined => values.split('.').slice(2).join();
    const kept = new Set([...current.values].map(expected));
    const isSwapped = old.failure && rejected(old).some((values) => !kept.has(expected(values)));
    return Boolean(isSwapped) && !(await this.pinNewBehaviour([current]));
  }

  /**
   * Whether a failing test met code that was taken out, and nothing that took its place: a branch that it evaluated is
   * gone, or a function that it called, from code that has only lost lines.
   */
  private async wentWithCode(old: Seen, fate: Fate): Promise<boolean> {
    const { now, changed, sides } = this.evidence;
    const original = await sides.original();
    const before = await original.repeat(old);
    const lost = [...(before?.own ?? [])].flatMap((point) =>
      now.points.has(point) ? [] : (original.points.get(point) ?? []),
    );
    const met = [...old.own].filter((point) => changed.has(point));
    const gained = met.flatMap((point) => (original.points.has(point) ? [] : (now.points.get(point) ?? [])));
    if (gained.some(({ kind, name }) => kind === 'function' && name !== '')) return false;
    if (fate === 'reduced') return true;
    const isReplaced = gained.some(
      ({ kind, place }) => kind === 'function' || lost.some((each) => each.place === place),
    );
    if (met.length === 0 || lost.length === 0 || isReplaced) return false;
    const linesOf = ({ points }: Side, point: string): string[] => points.get(point)?.text.split(/\s*\n\s*/) ?? [];
    const isCut = (point: string): boolean => includesAll(linesOf(original, point), linesOf(now, point));
    return lost.some(({ kind }) => kind === 'branch') || met.every(isCut);
  }

  /** Whether any of these new tests fails on the old source, and so states a change of behaviour. */
  private async pinNewBehaviour(tests: readonly Seen[]): Promise<boolean> {
    const reversed = await this.evidence.sides.reversed();
    const onOld = await reversed.observe(new Set(tests.map(({ job }) => job.suite.file ?? '')));
    // One that did not run is in a file that the old source does not load.
    return tests.map(({ test }) => onOld.get(idOf(test))).some((each) => !each || each.failure);
  }

  /** The functions that a test executed, and that its assertions call by name on both sides. */
  private namedByBoth(old: Seen, current: Seen): string[] {
    return this.namedBy(claimsOf(current), this.namedBy(claimsOf(old), [...old.all]));
  }

  private namedBy(claims: readonly Claim[], points: readonly string[]): string[] {
    const names = new Set(claims.flatMap(({ subject }) => subject.names));
    return points.filter((point) => names.has(this.evidence.now.points.get(point)?.name ?? ''));
  }

  private changedFunctions({ own }: Seen): string[] {
    return this.functionsAmong(own).filter((point) => this.evidence.changed.has(point));
  }

  private functionsAmong(points: Iterable<string>): string[] {
    return [...points].filter((point) => this.evidence.now.points.get(point)?.kind === 'function');
  }
}

function claimsOf({ test }: Seen): Claim[] {
  return test.checks().map(({ claim }) => claim);
}

function makesCall({ tokens }: Case, { subject: { text, data } }: Claim): boolean {
  return (
    data.length > 0 && text.endsWith(')') && ` ${tokens.join(' ')} `.includes(` ${text.replace(/ [.()](?= |$)/g, '')} `)
  );
}

/** The assertions, with their values, that did not hold. Only plain data can be recognised in another run. */
function rejected({ values }: Seen): string[] {
  const given = [...values].flatMap((each) => (each.startsWith('=') && !each.includes('?') ? each.slice(1) : []));
  return given.filter((each) => !values.has(`~${each}`));
}

/** A custom matcher or helper is taken to pin down part of a value. */
function strengthOf(claims: readonly Claim[]): number {
  return claims.reduce((best, { strength }) => Math.max(best, strength ?? STRENGTH.part), STRENGTH.nothing as number);
}
