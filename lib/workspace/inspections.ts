import { setTimeout } from 'node:timers/promises';
import { stampOf } from '../basics/stamp-of.js';
import { straysIfIntact, type CheckOut } from '../change/git/check-out.js';

/** In a smaller copy, looking at every file costs next to nothing. */
const MIN_FILES = 2000;
/** The answer goes out first, and the run's processes end. */
const SETTLE_MS = 100;
/** A temp cleaner may come by meanwhile. */
const TRUSTED_MS = 15 * 60_000;

/** Looks over large copies after a run, when nobody waits, so that the next run need only write what has changed. */
export class Inspections {
  private readonly used: CheckOut[] = [];
  private readonly found = new Map<string, { stamp: string; at: number; strays: Promise<string[] | undefined> }>();

  add(copy: CheckOut, files: number): void {
    if (files >= MIN_FILES) this.used.push(copy);
  }

  /** Call it while the run still holds its slot. */
  start(): void {
    let turn: Promise<unknown> = setTimeout(SETTLE_MS);
    for (const copy of this.used.splice(0)) {
      const strays = turn.then(() => straysIfIntact(copy));
      this.found.set(copy.indexFile, { stamp: stampOf(copy.indexFile), at: Date.now(), strays });
      turn = strays;
    }
  }

  /** What tools left in a copy, if that is all they did and no other process has used it since. */
  async take(indexFile: string): Promise<string[] | undefined> {
    const found = this.found.get(indexFile);
    this.found.delete(indexFile);
    return found?.stamp === stampOf(indexFile) && Date.now() - found.at < TRUSTED_MS ? found.strays : undefined;
  }
}
