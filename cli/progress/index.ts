import type { ProgressEvent } from '../../lib/running/types.js';
import { isAgent } from '../is-agent.js';
import { Board } from './board.js';
import { startHeartbeat } from './heartbeat.js';

export interface Progress {
  onProgress(event: ProgressEvent): void;
  /** Leaves the terminal as it was. */
  stop(): void;
}

/** Shows on stderr that a run is alive: a row for each step at a terminal, and a line now and then anywhere else. */
export async function startProgress(): Promise<Progress> {
  const board = new Board();
  const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb' && !process.env.CI && !isAgent();
  const stop = isLive ? (await import('./live.js')).startLive(board) : startHeartbeat(board);
  return { onProgress: (event) => board.update(event), stop };
}
