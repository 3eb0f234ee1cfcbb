import { MAX_DEPTH, TooDeepError } from '../shell/parse-shell.js';
import { traceShell, type Call } from '../shell/trace-shell.js';
import { quote } from '../shell/unwrap.js';
import { inlineCode, stringsIn, whyNotFiles } from './file-commands.js';
import { readGitCall } from './git-call.js';
import { scriptsRunBy, whyNotGit } from './git-commands.js';
import { whyNotTool, whyNotVariables } from './off-switches.js';
import { ProtectedPaths } from './protected-paths.js';

export interface Verdict {
  /** Why the command is a way round the gate. */
  reason?: string;
  /** All that it would run, aliases included. */
  calls: Call[];
}

export async function judgeCommand(script: string, cwd: string): Promise<Verdict> {
  const paths = new ProtectedPaths(cwd);
  const calls: Call[] = [];

  async function firstReason(traced: readonly Call[], depth: number): Promise<string | undefined> {
    if (depth > MAX_DEPTH) throw new TooDeepError();
    for (const call of traced) {
      const git = readGitCall(call);
      const reason =
        (git && whyNotGit(git, paths)) ?? whyNotVariables(call, git) ?? whyNotTool(call) ?? whyNotFiles(call, paths);
      if (reason) return reason;
      const scripts = git ? await scriptsRunBy(git) : scriptsIn(call);
      calls.push(scripts.length > 0 && git ? { ...call, isWrapper: true } : call);
      for (const inner of scripts) {
        // An alias that is being stored does not run now, but must not hide a way round for later.
        const innerReason =
          git?.command === 'config'
            ? (await judgeCommand(inner, cwd)).reason
            : await firstReason(traceShell(inner, git?.cwd ?? call.cwd, call.env), depth + 1);
        if (innerReason) return innerReason;
      }
    }
    return undefined;
  }

  try {
    return { reason: await firstReason(traceShell(script, cwd), 0), calls };
  } catch (error) {
    if (!(error instanceof TooDeepError)) throw error;
    return { reason: 'This command is nested too deeply to be checked; write it more simply.', calls };
  }
}

/** Commands inside `find -exec`, a shell alias, or a one-line program that starts processes. */
function scriptsIn(call: Call): string[] {
  const { name, args } = call;
  if (name === 'alias') return args.map((arg) => arg.slice(arg.indexOf('=') + 1));
  const exec = name === 'find' ? args.findIndex((arg) => /^-exec(?:dir)?$/.test(arg)) : -1;
  if (exec >= 0)
    return [
      args
        .slice(exec + 1)
        .map(quote)
        .join(' '),
    ];
  const code = inlineCode(call);
  if (!/child_process|subprocess|\b(?:system|popen)\b/.test(code)) return [];
  const strings = stringsIn(code);
  const asList = strings.includes('git') ? [strings.slice(strings.indexOf('git')).map(quote).join(' ')] : [];
  return [...strings.filter((text) => text.includes(' ')), ...asList];
}
