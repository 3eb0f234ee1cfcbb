import { FOR_A_SHELL } from './read-command.js';

/** After these, a later part may depend on the state of the shell. */
const SHELL_STATE = /^(?:set|source|\.|trap|unset|eval|if|for|while|case|\{|pushd|cd -|!)(?:\s|$)/;
const CLOSERS: Record<string, string> = { '(': ')', '"': '"', "'": "'", '`': '`' };

/**
 * The parts of a script that must each pass in turn: what lies between its `&&`. With `;`, `||` or `&`, the exit code
 * is another matter, and the script stays whole.
 */
export function splitScript(script: string): string[] {
  const parts: string[] = [];
  const open: string[] = [];
  let start = 0;
  for (let at = 0; at < script.length; at++) {
    const character = script.charAt(at);
    const inside = open.at(-1);
    if (character === inside) open.pop();
    else if (inside === "'") continue;
    else if (character === '\\') at++;
    else if (inside === '"') continue;
    else if (character in CLOSERS) open.push(CLOSERS[character] as string);
    else if (inside) continue;
    else if (script.startsWith('&&', at)) {
      parts.push(script.slice(start, at++));
      start = at + 1;
    } else if (endsCommand(script, at)) return [script.trim()];
  }
  const trimmed = [...parts, script.slice(start)].map((part) => part.trim()).filter(Boolean);
  return open.length > 0 || trimmed.some(leavesState) ? [script.trim()] : trimmed;
}

/** A folder or a variable that only a shell can work out is one that only that shell has. */
function leavesState(part: string): boolean {
  return SHELL_STATE.test(part) || (/^(?:cd |export |\w+=)/.test(part) && FOR_A_SHELL.test(part));
}

function endsCommand(script: string, at: number): boolean {
  if (script[at] === '&') return script[at - 1] !== '>' && script[at + 1] !== '>';
  return script[at] === ';' || script[at] === '\n' || script.startsWith('||', at);
}
