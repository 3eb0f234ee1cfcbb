import { terminalLine } from '../../lib/report/terminal-text.js';
import { fit, pad } from '../../lib/report/terminal/layout.js';
import { screenOf } from '../../lib/report/terminal/screen.js';
import { nameWidth, stepMark, stepOutcome } from '../../lib/report/terminal/step-table.js';
import type { Board, StepState } from './board.js';

const FRAME_MS = 100;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

/** Redraws a row for each step in place. The cursor is never hidden, since a kill would leave it so. */
export function startLive(board: Board): () => void {
  const { stderr } = process;
  const { write } = stderr;
  let drawn = 0;
  let isMidLine = false;
  const draw = (rows: readonly string[]): void => {
    const erase = drawn > 0 ? `\r\x1b[${drawn}A\x1b[J` : '';
    write.call(stderr, erase + rows.map((row) => `${row}\n`).join(''));
    drawn = rows.length;
  };
  // What a plugin prints goes above the rows, instead of being drawn over.
  stderr.write = (...args: unknown[]): boolean => {
    draw([]);
    isMidLine = !String(args[0]).endsWith('\n');
    return Reflect.apply(write, stderr, args) as boolean;
  };
  const timer = setInterval(() => {
    if (!isMidLine) draw(rowsOf(board));
  }, FRAME_MS).unref();

  return () => {
    clearInterval(timer);
    draw([]);
    stderr.write = write;
  };
}

/** No row may wrap or scroll off the screen, or it could not be erased. */
function rowsOf({ steps, startedAt }: Board): string[] {
  const { colors, columns } = screenOf(process.stderr);
  const room = Math.min(columns, process.stderr.columns || columns) - 3;
  const now = Date.now();
  const spinner = colors.cyan(SPINNER.charAt(Math.floor((now - startedAt) / FRAME_MS) % SPINNER.length));
  if (steps.size === 0) return [`${spinner} ${colors.dim(fit('Reading the change', room))}`];

  const width = Math.min(nameWidth([...steps.keys()]), room - 4);
  const describe = (state: StepState): [mark: string, text: string] => {
    if (state.phase === 'done') return [stepMark(state.result, colors), stepOutcome(state.result)];
    if (state.phase === 'waiting') return [colors.dim('·'), 'waiting'];
    const elapsed = `${Math.floor((now - state.since) / 1000)} s`;
    return [spinner, state.text ? `${terminalLine(state.text)} · ${elapsed}` : elapsed];
  };
  const height = Math.max((process.stderr.rows || 24) - 1, 1);
  const shown = [...steps].filter(
    ([, state]) => state.phase !== 'done' || (state.result.status !== 'skipped' && steps.size <= height),
  );
  return shown.slice(0, height).map(([name, state]) => {
    const [mark, text] = describe(state);
    return `${mark} ${pad(fit(terminalLine(name), width), width)}  ${colors.dim(fit(text, room - width - 2))}`;
  });
}
