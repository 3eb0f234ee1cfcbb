import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hash } from '../basics/hash.js';
import { once } from '../basics/memo.js';
import { orUndefined } from '../basics/or-undefined.js';

const HEARTBEAT_MS = 10_000;
const SILENCE_MS = 120_000;
let claimsMade = 0;

/** A process id means something only on one host and in one namespace; sandboxes have their own. */
const pidSpace = once(() => {
  const namespace = fs.existsSync('/proc/self/ns/pid') ? fs.readlinkSync('/proc/self/ns/pid') : '';
  return hash(os.hostname(), namespace).slice(0, 8);
});

/** A folder at a stable path that one run at a time may use. A killed run's claim lapses by itself. */
export class Slot {
  private readonly heartbeat = setInterval(() => fs.utimes(this.claim, new Date(), new Date(), () => {}), HEARTBEAT_MS);

  private constructor(
    readonly dir: string,
    private readonly claim: string,
  ) {
    this.heartbeat.unref();
  }

  /** The first free slot: a second run never waits for the first. */
  static take(home: string): Slot {
    for (let number = 0; ; number++) {
      const slot = Slot.tryTake(path.join(home, String(number)));
      if (slot) return slot;
    }
  }

  /** Each contender writes its claim and then looks for others, so two can both back off but never both win. */
  static tryTake(dir: string): Slot | undefined {
    const claims = path.join(dir, 'claims');
    const own = `${pidSpace()}-${process.pid}-${claimsMade++}`;
    fs.mkdirSync(claims, { recursive: true, mode: 0o700 });
    fs.writeFileSync(path.join(claims, own), '');
    const others = fs.readdirSync(claims).filter((name) => name !== own);
    const contested = others.some((name) => isLive(path.join(claims, name)));
    for (const name of contested ? [own] : others) fs.rmSync(path.join(claims, name), { recursive: true, force: true });
    return contested ? undefined : new Slot(dir, path.join(claims, own));
  }

  /** Deletes all that the slot holds. Links are removed, never followed. */
  empty(): void {
    for (const name of fs.readdirSync(this.dir)) {
      if (name !== 'claims') fs.rmSync(path.join(this.dir, name), { recursive: true, force: true });
    }
  }

  release(): void {
    clearInterval(this.heartbeat);
    fs.rmSync(this.claim, { force: true });
  }
}

function isLive(claim: string): boolean {
  const [space, pid] = path.basename(claim).split('-');
  if (space !== pidSpace()) {
    return Date.now() - (fs.statSync(claim, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE_MS;
  }
  return orUndefined(() => process.kill(Number(pid), 0)) === true;
}
