import type { Hits, SuiteResult, Trial } from './types.js';

/** How instrumented code learns of its trial in a process that has no probe, such as one that a test starts. */
export const MUTANT_VARIABLE = 'VERIFY_MUTANT';
export const HIT_LIMIT_VARIABLE = 'VERIFY_HIT_LIMIT';
export const COVERAGE_VARIABLE = 'VERIFY_COVERAGE_FILE';
export const ENDLESS_LOOP = 'The mutant is in an endless loop.';
/** How many pairs of operands a comparison reports for each test. */
const MAX_OPERANDS = 30;

/** What instrumented code talks to during one run of one suite. */
export class Probe {
  readonly mutant: string | undefined;
  /** The index of the running test. */
  test: number | undefined;
  /** Instrumented code was loaded past vitest's module runner, which therefore cannot load it afresh. */
  outlivesModuleReset = false;
  private hits = 0;
  private readonly outside: Hits = {};
  private readonly byTest: Record<number, Hits> = {};

  constructor(private readonly trial: Trial) {
    this.mutant = trial.mutant;
  }

  /** Test sandboxes copy `process` but keep its functions, which makes it the one way in that all of them share. */
  install(): this {
    const verifyProbe = (viteImport: string): this => {
      this.outlivesModuleReset ||= viteImport === 'undefined';
      return this;
    };
    Object.assign(process, { verifyProbe });
    return this;
  }

  /** What a module computes as it loads stays for later tests, even if it is a test that loads it. */
  cover(prefix: string, ids: Iterable<string>, isLoading: boolean): void {
    const hits = this.test === undefined || isLoading ? this.outside : (this.byTest[this.test] ??= {});
    for (const id of ids) hits[prefix + id] = (hits[prefix + id] ?? 0) + 1;
  }

  hit(): boolean {
    if (++this.hits > (this.trial.hitLimit ?? Infinity)) throw new Error(ENDLESS_LOOP);
    return true;
  }

  findings(): Pick<SuiteResult, 'coverage' | 'mutantHits' | 'loopedEndlessly'> {
    const { outside, byTest } = this;
    if (this.mutant === undefined) return { coverage: { outside, byTest } };
    return { mutantHits: this.hits, loopedEndlessly: this.hits > (this.trial.hitLimit ?? Infinity) };
  }
}

/**
 * The helpers that instrumented code calls. They go after the code, where hoisting still finds them and directives,
 * shebangs and pragmas stay first. `prefix` keeps the ids of one file apart from another's. They use no global by its
 * own name, which the module may have taken, and no import, so that they come through a compiler or a bundler.
 *
 * Besides each id that is reached, a run without a mutant reports `ID!` where a watched mutant would have given another
 * value, and `ID=A,B,1` for the operands of a comparison and whether they were equal. Only numbers, single words and
 * single signs are spelled out.
 */
export function probeClient(prefix: string): string {
  return `
function stryProbe_9fa48() {
  var host = globalThis.process || { env: {} };
  var env = host.env, seen = {}, hits = 0;
  var probe = host.verifyProbe ? host.verifyProbe(typeof __vite_ssr_import__) : {
    mutant: env.${MUTANT_VARIABLE} || void 0,
    hit: function () {
      if (++hits > +env.${HIT_LIMIT_VARIABLE}) throw new globalThis.Error(${JSON.stringify(ENDLESS_LOOP)});
      return true;
    },
    cover: function (prefix, ids) {
      for (var i = 0; i < ids.length && env.${COVERAGE_VARIABLE}; i++) {
        var count = seen[ids[i]] = (seen[ids[i]] || 0) + 1;
        if (count & (count - 1)) continue;
        host.getBuiltinModule('fs').appendFileSync(env.${COVERAGE_VARIABLE}, prefix + ids[i] + ' ' + count + '\\n');
      }
    }
  };
  var prefix = ${JSON.stringify(prefix)}, mutant = probe.mutant;
  var active = mutant && mutant.indexOf(prefix) === 0 ? mutant.slice(prefix.length) : null;
  return stryProbe_9fa48.state = { probe: probe, prefix: prefix, active: active, measuring: !mutant, told: {} };
}
function stryCov_9fa48() {
  var state = stryProbe_9fa48.state || stryProbe_9fa48();
  if (state.measuring) state.probe.cover(state.prefix, arguments, !stryProbe_9fa48.loaded);
}
function stryMutAct_9fa48(id) {
  var state = stryProbe_9fa48.state || stryProbe_9fa48();
  return state.active === id && state.probe.hit();
}
function stryValue_9fa48(value) {
  return value;
}
function stryWatch_9fa48(site, mutants, real, operands) {
  var state = stryProbe_9fa48.state, values, value, isDone = false;
  if (state.test !== state.probe.test) state.test = state.probe.test, state.told = {};
  var told = state.told;
  var tell = function (fact) {
    return !told[fact] && (stryCov_9fa48(fact), told[fact] = true);
  };
  var isPlain = function (each) {
    return each === null || !/object|function/.test(typeof each);
  };
  var show = function (each) {
    if (typeof each === 'string') return /^(?:[a-z][a-z_-]{0,11}|[!#-&(-+--~]?)$/i.test(each) ? "'" + each + "'" : '?';
    return isPlain(each) && typeof each !== 'symbol' && ('' + each).length < 9 ? '' + each : '?';
  };
  try {
    values = operands();
    value = real(values[0], values[1]);
    isDone = true;
    return value;
  } finally {
    if (state.measuring) {
      for (var id in mutants) {
        // Comparing objects again would call their valueOf again.
        var isKnown = isDone && (mutants[id].length === 0 || values.every(isPlain));
        if (!isKnown || mutants[id](values[0], values[1]) !== value) tell(id + '!');
      }
      if (isDone && values.length === 2) {
        var isEqual = values[0] === values[1], count = told[site] || 0;
        if ((isEqual ? count < 2 * ${MAX_OPERANDS} : count < ${MAX_OPERANDS}) && tell(site + '=' + values.map(show) + ',' + +isEqual))
          told[site] = count + 1;
      }
    }
  }
}
stryProbe_9fa48.loaded = true;
`;
}
