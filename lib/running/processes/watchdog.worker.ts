// The thread behind startWatchdog. It counts silent ticks rather than time, so a sleeping machine does not set it off.
import { Session } from 'node:inspector';
import { workerData } from 'node:worker_threads';
import { killDescendants } from './kill-tree.js';
import { BEAT_MS } from './watchdog.js';

/** Keeps a very short time-out from breaking into ordinary work. */
const GRACE_MS = 2000;

const { beats, limitMs } = workerData as { beats: Int32Array; limitMs: number };
let lastBeat = 0;
let silentMs = 0;

setInterval(() => {
  const beat = Atomics.load(beats, 0);
  silentMs = beat === lastBeat ? silentMs + BEAT_MS : 0;
  lastBeat = beat;
  if (silentMs < limitMs + GRACE_MS) return;
  silentMs = 0;
  // Every step that is still running is past its time by now.
  const session = new Session();
  session.connectToMainThread();
  session.post('Runtime.terminateExecution', () => session.disconnect());
  killDescendants(process.pid);
}, BEAT_MS);
