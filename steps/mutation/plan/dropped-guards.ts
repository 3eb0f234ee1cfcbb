import { contains } from '../types.js';
import type { Unit } from './code-units.js';

const LEAVES = /^(?:Throw|Return|Continue|Break)Statement$/;

/**
 * Whether a file loses an `if` that threw or left early, from code that stays, with no new `if` in its place.
 * Nothing is left there to mutate.
 */
export function dropsGuard(removed: readonly Unit[], added: readonly Unit[]): boolean {
  const ifsIn = (units: readonly Unit[]): Unit[] => units.filter(({ tokens }) => tokens[0] === 'IfStatement');
  const exits = new Set(removed.filter(({ tokens }) => LEAVES.test(String(tokens[0]))).map(({ guard }) => guard));
  const isAlone = (unit: Unit): boolean => !removed.some((other) => other !== unit && contains(other, unit));
  return ifsIn(removed).filter((unit) => exits.has(unit) && isAlone(unit)).length > ifsIn(added).length;
}
