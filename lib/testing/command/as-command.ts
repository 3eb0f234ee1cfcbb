import { inShell } from '../../project/checks/script-env.js';
import type { Check } from '../../project/checks/types.js';
import type { TestProject } from '../types.js';

/** With these, an old failure would hide a new one, the run would never end, or snapshots would be written. */
const UNWANTED =
  /^--(?:bail|fail-fast|stop-on-failure|watch|watchAll|(?:test-)?update-snapshots?|updateSnapshot)(?:=(?!false$).*)?$/;
/** Other spellings, which mean something else to other programs. */
const UNWANTED_BY: Readonly<Record<string, readonly string[]>> = {
  _mocha: ['-b', '-w'],
  ava: ['-u', '-w'],
  bun: ['-u'],
  jest: ['-b', '-u'],
  mocha: ['-b', '-w'],
  tap: ['-b', '-w', '--snapshot'],
  uvu: ['-b'],
  vitest: ['-u', '-w', '--update'],
};

/** These watch unless they are told not to. */
const ONCE: Readonly<Record<string, string>> = { 'ng test': '--watch=false', 'karma start': '--single-run' };

/** The project of a check, to be run as its script has it. */
export function asCommand(project: TestProject): TestProject {
  if (!project.check) return project;
  const args = inShell(withoutUnwanted(project.check).text);
  return { ...project, runner: 'command', args, nodeArgs: [], viaCli: undefined };
}

/** The test program alone, where a coverage tool that only measures can be taken off it. */
export function withoutWrapper(check: Check): string[] | undefined {
  const canStandAlone = check.measuredBy === 'c8' && !check.needsShell && check.nodeArgs.length === 0;
  return canStandAlone ? [check.program, ...withoutUnwanted(check).args] : undefined;
}

function withoutUnwanted({ program, args, text }: Check): Pick<Check, 'args' | 'text'> {
  const kept: string[] = [];
  let rest = `${text} `;
  for (let at = 0; at < args.length; at++) {
    const [arg = '', next = ''] = args.slice(at);
    if (next !== 'false' && (UNWANTED.test(arg) || UNWANTED_BY[program]?.includes(arg)))
      rest = rest.replace(/^(?:\d+|true)$/.test(next) ? ` ${arg} ${args[++at]} ` : ` ${arg} `, ' ');
    else if (program === 'vitest' && at === 0 && /^(?:watch|dev)$/.test(arg)) {
      rest = rest.replace(` ${arg} `, ' run ');
      kept.push('run');
    } else kept.push(arg);
  }
  const once = ONCE[`${program} ${args[0]}`];
  if (once && !kept.includes(once)) rest = rest.replace(`${program} ${args[0]} `, `$&${once} `);
  return { args: kept, text: rest.trimEnd() };
}
