import { spawn } from 'node:child_process';
import os from 'node:os';
import type { ParserOptions } from 'oxc-parser';
import { workerFile } from '../basics/worker-file.js';
import { VerifyError } from '../verify-error.js';

/** A token of an unfinished construct takes up to 700 bytes of the parser's stack, which has at least 4 MiB. */
const SAFE_TOKENS = 4500;
/** An opening bracket takes as much as this many other tokens. */
const BRACKET_WEIGHT = 3;
const TRIAL_SECONDS = 60;
/** Comments and strings are skipped only while short, since what looks like the start of one may be in a regex. */
const TOKEN = /\/\/.{0,300}$|\/\*[^]{0,1000}?\*\/|"(?:\\.|[^"\\\n]){0,300}"|'(?:\\.|[^'\\\n]){0,300}'|[\w$]+|\S/gm;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

/**
 * The native parser recurses, and overflowing its stack kills the process beyond any `catch`. So text that might
 * be too deep is tried in a child process first.
 */
export async function checkDepth(path: string, text: string, options: ParserOptions): Promise<void> {
  if (
    text.length * BRACKET_WEIGHT <= SAFE_TOKENS ||
    !mayBeTooDeep(text) ||
    (await survivesParsing(path, text, options))
  )
    return;
  throw new VerifyError(
    `${path} is nested or chained too deeply to parse.`,
    'Split the expression or flatten the nesting. If the file is generated, have it listed under "ignore" in verify.config.json.',
  );
}

/** Counts the tokens of all the constructs that are open at once. It errs towards yes. */
function mayBeTooDeep(text: string): boolean {
  const outer: (typeof level)[] = [];
  // `start` is the count where the bracket opened, and `floor` where a comma returns to.
  let level = { closer: '', start: 0, floor: 0 };
  let count = 0;
  let beforeSemicolon = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    const closer = token.length === 1 ? CLOSERS[token] : undefined;
    count += closer || token === '<' ? BRACKET_WEIGHT : 1;
    if (count > SAFE_TOKENS) return true;
    if (closer) {
      outer.push(level);
      level = { closer, start: count, floor: count };
    } else if (token === level.closer) {
      count = level.start;
      level = outer.pop() ?? level;
    } else if (token === ';') [beforeSemicolon, count, level.floor] = [count, level.start, level.start];
    else if (token === ',') count = level.floor;
    // Type arguments nest across commas, and `else` carries on a statement that seemed to have ended.
    else if (token === '<') level.floor = count;
    else if (token === 'else') level.floor = count = Math.max(count, beforeSemicolon);
  }
  return false;
}

function survivesParsing(path: string, text: string, options: ParserOptions): Promise<boolean> {
  const args = [workerFile('parse-trial'), path, JSON.stringify(options)];
  return new Promise((resolve, reject) => {
    // A crash may leave a core file in its folder.
    const child = spawn(process.execPath, args, {
      cwd: os.tmpdir(),
      stdio: ['pipe', 'ignore', 'ignore'],
      timeout: TRIAL_SECONDS * 1000,
    });
    child.on('error', reject).on('close', (code) => {
      // 1 is an ordinary exception, such as a broken installation, which says nothing about the text.
      if (code === 1) reject(new Error(`Could not try parsing ${path}: ${args[0]} failed.`));
      else resolve(code === 0);
    });
    child.stdin.on('error', () => {}).end(text);
  });
}
