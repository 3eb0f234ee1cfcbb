import { literalText, parseShell, TooDeepError, type Statement } from '../shell/parse-shell.js';

/** `unreachable`: the script has ended by then. `ignored`: its failure does not fail the script. */
type GateInScript = 'runs' | 'absent' | 'unreachable' | 'ignored';

const RUNS_NOTHING = /^(?:echo|printf|true|:)$/;
const OPENS = /^(?:if|case|for|while|until|\{)$/;
const CLOSES = /^(?:fi|esac|done|\})$/;

/** Whether a shell script runs `verify --staged` or `verify hook pre-push`, and fails when that does. `stopsOnError` is `sh -e`. */
export function gateIn(script: string, stopsOnError = false): GateInScript {
  const statements = parse(script);
  let depth = 0;
  let hasEnded = false;
  for (const [index, statement] of statements.entries()) {
    const words = wordsOf(statement);
    const isProgram = words.some((word) => /(?:^|\/)verify(?:\.js)?$/.test(word)) && !RUNS_NOTHING.test(words[0] ?? '');
    if (isProgram && (words.includes('--staged') || words.join(' ').includes('hook pre-push'))) {
      if (hasEnded) return 'unreachable';
      return isHeeded(statement, statements.slice(index + 1), stopsOnError) ? 'runs' : 'ignored';
    }
    depth += words.some((word) => OPENS.test(word)) && !RUNS_NOTHING.test(words[0] ?? '') ? 1 : 0;
    depth -= CLOSES.test(words[0] ?? '') ? 1 : 0;
    const isCertain = depth === 0 && !/^(?:&&|\|\|)$/.test(statements[index - 1]?.end ?? '');
    hasEnded ||= isCertain && (words[0] === 'exit' || (words[0] === 'exec' && words.length > 1));
    stopsOnError ||= words[0] === 'set' && /^-\w*e/.test(words[1] ?? '');
  }
  return 'absent';
}

function isHeeded(gate: Statement, after: readonly Statement[], stopsOnError: boolean): boolean {
  const [program, status] = after[0] ? wordsOf(after[0]) : [];
  if (gate.end === '|' || gate.end === '&') return false;
  if (gate.end === '||') return program === '{' || (program === 'exit' && status !== '0');
  if (stopsOnError || gate.end === '&&' || /^(?:exec|if)$/.test(wordsOf(gate)[0] ?? '')) return true;
  // A variable, such as $?, reads as empty here.
  return program === undefined || /^(?:else|fi|if|\[|\w+=)$/.test(program) || (program === 'exit' && !status);
}

function wordsOf({ words }: Statement): string[] {
  return words.map(literalText);
}

function parse(script: string): Statement[] {
  try {
    return parseShell(script);
  } catch (error) {
    if (error instanceof TooDeepError) return [];
    throw error;
  }
}
