import { orUndefined } from '../lib/basics/or-undefined.js';
import type { LocalState } from '../lib/running/state/local-state.js';

const MAX_SESSIONS = 50;
const STATE_FILE = 'stop-hook.json';

/** How often in a row a session was sent back, and the change on which we gave up. */
interface Session {
  sentBack: number;
  gaveUpOn?: string;
}

export interface LastRun {
  /** The fingerprint of the change that it judged. */
  change: string;
  /** Absent if the change passed. */
  failure?: { text: string; reportPath: string };
}

interface Memory {
  version: 1;
  lastRun?: LastRun;
  sessions: Record<string, Session>;
}

/** A damaged file holds nothing that matters, so the count starts again. */
export function recall(state: LocalState): Memory {
  const stored = orUndefined(() => state.readJson<Partial<Memory>>(STATE_FILE));
  if (Number(stored?.version) > 1) throw new Error(`${state.find(STATE_FILE)} was written by a newer verifybuild.`);
  return { version: 1, lastRun: stored?.lastRun, sessions: { ...stored?.sessions } };
}

/** An undefined session is forgotten. The file is read again, since another session may have written during the run. */
export function memorize(state: LocalState, id: string, session: Session | undefined, lastRun?: LastRun): void {
  const memory = recall(state);
  const others = Object.entries(memory.sessions)
    .filter(([key]) => key !== id)
    .slice(1 - MAX_SESSIONS);
  const sessions = { ...Object.fromEntries(others), [id]: session };
  state.writeJson(STATE_FILE, { version: 1, lastRun: lastRun ?? memory.lastRun, sessions });
}
