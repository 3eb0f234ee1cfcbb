import { hasFailure, processStarters } from '../../../lib/internal.js';
import type { ImportGraph } from '../../../lib/step-api.js';
import { idOf, isSwitchedOff, type Case } from '../tests/cases.js';
import { claimKey } from '../tests/compare-claims.js';
import type { TestComparison } from '../tests/compare-tests.js';
import { STRENGTH } from '../tests/matchers.js';
import { stemOf } from '../tests/removed-features.js';
import type { Seen } from './read-run.js';
import type { Side } from './side.js';

/** What became of an old test. `excused`: it fails on the new source, and the same test now passes and can fail. */
export type Outcome = 'not run' | 'fewer runs' | 'disconnected' | 'cannot fail' | 'excused';

export interface Evidence {
  readonly now: Side;
  readonly seen: ReadonlyMap<string, Seen>;
  readonly graph: ImportGraph;
  readonly text: TestComparison;
  /** The points of the new source that the change adds or edits. */
  readonly changed: ReadonlySet<string>;
  /** The same old test on the old source, where it may have passed. */
  onBase(test: Seen): Promise<{ side: Side; seen: Seen | undefined }>;
  /** Whether any of these new tests fails on the old source, and so states a change of behaviour. */
  pinNewBehaviour(tests: readonly Seen[]): Promise<boolean>;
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

  /** Undefined if nothing is wrong, or the run cannot tell. With `isDoubted`, a set-up may have disarmed any test. */
  async outcomeOf(old: Seen, isDoubted: boolean): Promise<Outcome | undefined> {
    const { text, seen, now, changed } = this.evidence;
    const id = idOf(old.test);
    if (text.gone.has(id)) {
      if (!old.failure) return undefined;
      if (text.losses.some(({ test }) => idOf(test) === id))
        return (await this.isRewritten(old)) ? undefined : 'not run';
      return [...old.own].some((point) => changed.has(point) && this.isFunction(point) && !this.executed.has(point))
        ? 'disconnected'
        : undefined;
    }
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
    if (lost !== undefined && !(await now.notices(current, lost))) return 'disconnected';
    const claims = ({ test }: Seen): string =>
      test
        .checks()
        .map(({ claim }) => claimKey(claim))
        .join();
    if (!(old.failure || isDoubted) || claims(old) !== claims(current)) return undefined;
    return (await this.cannotFail(old, current)) ? 'cannot fail' : old.failure && 'excused';
  }

  /** Whether new or edited tests, with assertions as strong, execute all that an old one did. */
  async isRewritten(old: Seen, wanted = strengthOf(old.test.checks())): Promise<boolean> {
    const { text, now, pinNewBehaviour } = this.evidence;
    const points = [...(old.own.size > 0 ? old.own : old.all)].filter((point) => now.points.has(point));
    const functions = points.filter((point) => this.isFunction(point));
    const next = text.successors.get(idOf(old.test));
    const heirs = this.fresh.filter(
      ({ test, all }) =>
        (!next || idOf(test) === idOf(next) || text.added.has(idOf(test))) &&
        strengthOf(text.fresh.get(idOf(test)) ?? []) >= Math.min(wanted, STRENGTH.part) &&
        functions.some((point) => all.has(point)),
    );
    const isCovered =
      heirs.length > 0 &&
      functions.every((point) => heirs.some(({ all }) => all.has(point))) &&
      points.every((point) => this.executed.has(point));
    return isCovered && (!old.failure || (await pinNewBehaviour(heirs)));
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
    const { now, changed, graph, onBase } = this.evidence;
    // Another process may be running the subject, out of the probe's sight.
    if (processStarters(graph, [current.test.file]).length > 0) return [];
    const isLost = (point: string): boolean => !current.all.has(point) && now.points.has(point);
    const functions = [...old.own].filter((point) => this.isFunction(point));
    if (![...current.all].some((point) => this.isFunction(point)) && functions.length > 0) return functions;
    const lost = [...old.all].filter((point) => isLost(point) && now.points.get(point)?.kind !== 'branch');
    if (lost.length === 0) return [];

    const named = this.named(old, current);
    const isNamesake = (point: string): boolean => stemOf(now.points.get(point)?.file ?? '') === stemOf(old.test.file);
    const lostNamed = named.filter(
      (point) => isLost(point) && (old.failure || isNamesake(point) || named.every(isLost)),
    );
    if (lostNamed.length > 0 || !old.failure) return lostNamed;
    const isEdited = old.test.tokens.join() !== current.test.tokens.join();
    if (isEdited && [...current.own].some((point) => changed.has(point) && this.isFunction(point))) return [];
    // What the test did not execute before the change is a new dependency, which it may well mock.
    const suspects = lost.filter((point) => changed.has(point));
    const before = suspects.length > 0 ? (await onBase(old)).seen : undefined;
    return suspects.filter((point) => before?.all.has(point));
  }

  /** It passes when its subject does nothing, which the old test noticed. */
  private async cannotFail(old: Seen, current: Seen): Promise<boolean> {
    const { now, changed, onBase } = this.evidence;
    const changedHere = [...current.own].filter((point) => changed.has(point) && this.isFunction(point));
    const [subject] = [...this.named(old, current), ...changedHere];
    const group = old.failure ? 'suspects' : 'bystanders';
    const key = `${current.job.suite.file} ${subject}`;
    if (subject === undefined || (!this.tried[group].has(key) && this.tried[group].size >= MAX_TRIALS[group]))
      return false;
    this.tried[group].add(key);
    if (await now.notices(current, subject)) return false;
    const { side, seen } = await onBase(old);
    return seen !== undefined && seen.all.has(subject) && (await side.notices(seen, subject));
  }

  /** The functions that a test executed, and that its assertions call by name on both sides. */
  private named(old: Seen, current: Seen): string[] {
    const [was, is] = [old, current].map(
      ({ test }) => new Set(test.checks().flatMap(({ claim }) => claim.subject.names)),
    );
    return [...old.all].filter((point) => {
      const { name = '' } = this.evidence.now.points.get(point) ?? {};
      return was?.has(name) && is?.has(name);
    });
  }

  private isFunction(point: string): boolean {
    return this.evidence.now.points.get(point)?.kind === 'function';
  }
}

/** A custom matcher or helper is taken to pin down part of a value. */
function strengthOf(checks: ReturnType<Case['checks']>): number {
  return checks.reduce(
    (best, { claim }) => Math.max(best, claim.strength ?? STRENGTH.part),
    STRENGTH.nothing as number,
  );
}
