import { terminalLine } from '../../lib/report/terminal-text.js';
import { clipText } from '../../lib/report/wording.js';
import type { Board } from './board.js';

const FIRST_MS = 5000;
const LONGEST_MS = 30_000;

/** Prints a line at growing intervals, so that a log shows life without filling an agent's context. */
export function startHeartbeat(board: Board): () => void {
  let timer: NodeJS.Timeout;
  const beatAfter = (delay: number): void => {
    timer = setTimeout(() => {
      process.stderr.write(`${heartbeatLine(board)}\n`);
      beatAfter(Math.min(delay + FIRST_MS, LONGEST_MS));
    }, delay).unref();
  };
  beatAfter(FIRST_MS);
  return () => clearTimeout(timer);
}

function heartbeatLine({ steps, startedAt }: Board): string {
  const running = [...steps].flatMap(([name, state]) =>
    state.phase !== 'running' ? [] : state.text ? `${name} (${clipText(state.text, 60)})` : name,
  );
  const seconds = Math.round((Date.now() - startedAt) / 1000);
  const doing = running.join(', ') || 'reading the change';
  return clipText(terminalLine(`verify: still running after ${seconds} s: ${doing}`), 240);
}
