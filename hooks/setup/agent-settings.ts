import { shellWord } from '../../lib/report/command-line.js';
import { SETTINGS_FILES, type Agent } from '../agent-names.js';
import { JsonDocument } from './edit/json-document.js';
import type { Plan } from './plan.js';
import type { Project } from './project.js';

/** Enough for `loop`, whose budget is 180 s, and for Gemini's commits, which have none. */
const RUN_SECONDS = 600;
const GUARD_SECONDS = 30;
const FIRST_CLAUDE_TOOLS = 'Bash|PowerShell|Edit|MultiEdit|Write|NotebookEdit';
const OURS = /verify(?:\.js)?\W* hook (pre-tool|stop) --agent/;

/** For each agent, the entry that we add to each of its events. `command` runs our program from a given folder. */
const ENTRIES: Record<Agent, (command: (hook: string, from?: string) => string) => Record<string, object>> = {
  claude(command) {
    const root = '"${CLAUDE_PROJECT_DIR:-.}"/';
    return {
      PreToolUse: nested(command('pre-tool', root), GUARD_SECONDS, `${FIRST_CLAUDE_TOOLS}|Monitor`),
      Stop: nested(command('stop', root), RUN_SECONDS),
    };
  },
  codex(command) {
    // Codex runs hooks in the folder where it was started.
    const root = '"$(git rev-parse --show-toplevel)"/';
    return {
      PreToolUse: nested(command('pre-tool', root), GUARD_SECONDS, 'Bash|apply_patch|Edit|Write'),
      Stop: nested(command('stop', root), RUN_SECONDS),
    };
  },
  gemini: (command) => ({
    BeforeTool: nested(command('pre-tool'), RUN_SECONDS * 1000, 'run_shell_command|write_file|replace'),
    AfterAgent: nested(command('stop'), RUN_SECONDS * 1000),
  }),
  cursor: (command) => ({
    beforeShellExecution: { command: command('pre-tool'), timeout: GUARD_SECONDS },
    preToolUse: { command: command('pre-tool'), matcher: 'Write|Edit|StrReplace|Delete', timeout: GUARD_SECONDS },
    stop: { command: command('stop'), timeout: RUN_SECONDS, loop_limit: 3 },
  }),
  copilot: (command) => ({
    preToolUse: neverFailing(command('pre-tool'), GUARD_SECONDS),
    agentStop: neverFailing(command('stop'), RUN_SECONDS),
  }),
};
const VERSIONED: readonly Agent[] = ['cursor', 'copilot'];

export function addAgentHooks(plan: Plan, project: Project, agent: Agent): void {
  const file = SETTINGS_FILES[agent];
  const document = new JsonDocument(file, upgraded(plan.read(file) ?? '', agent));
  const program = shellWord(project.entry);
  const entries = ENTRIES[agent](
    (hook, from = '') => `${launcher(agent)} ${from}${program} hook ${hook} --agent ${agent}`,
  );
  if (VERSIONED.includes(agent) && document.get(['version']) === undefined) document.set(['version'], 1);
  for (const [event, entry] of Object.entries(entries)) {
    // An entry that runs the right program stays as it is, with any time-out or matcher that the user gave it.
    const isCurrent = (item: unknown): boolean =>
      isOurs(item) && JSON.stringify(item).includes(JSON.stringify(program).slice(1, -1));
    if (document.list(['hooks', event]).some(isCurrent)) continue;
    removeOurs(document, event);
    document.append(['hooks', event], entry);
  }
  plan.write(file, document.text);
}

/**
 * Starts our program, or lets the call through and says why if that is not installed: some agents take a failing hook
 * for a denial, even of `npm install`. It reads the same in sh, cmd.exe and PowerShell.
 */
function launcher(agent: Agent): string {
  const note = "'verifybuild is not installed, so its hook did not run.'";
  const answer = agent === 'cursor' ? `permission:'allow',user_message:${note}` : `systemMessage:${note}`;
  return `node -e "import(url.pathToFileURL(process.argv[1])).catch(()=>console.log(JSON.stringify({${answer}})))"`;
}

/** The first release's entries, with the rest of each as the user has left it. */
function upgraded(settings: string, agent: Agent): string {
  const bare = /(?<=")node (?!-e )(?=(?:\\.|[^"\\])*verify\.js'? hook (?:pre-tool|stop) --agent)/g;
  return settings
    .replace(bare, () => `${JSON.stringify(launcher(agent)).slice(1, -1)} `)
    .replace(`"${FIRST_CLAUDE_TOOLS}"`, `"${FIRST_CLAUDE_TOOLS}|Monitor"`);
}

export function removeAgentHooks(plan: Plan, agent: Agent): void {
  const file = SETTINGS_FILES[agent];
  const text = plan.read(file);
  if (!OURS.test(text ?? '')) return;
  const document = new JsonDocument(file, text);
  for (const event of eventsOf(agent)) removeOurs(document, event);
  if (/^\{("version":1)?\}$/.test(document.text.replace(/\s/g, ''))) plan.remove(file);
  else plan.write(file, document.text);
}

/** The agent's events that do not call us. */
export function eventsWithoutHook(document: JsonDocument, agent: Agent): string[] {
  return eventsOf(agent).filter((event) => !document.list(['hooks', event]).some(isOurs));
}

function eventsOf(agent: Agent): string[] {
  return Object.keys(ENTRIES[agent](() => ''));
}

function removeOurs(document: JsonDocument, event: string): void {
  for (const [index, item] of [...document.list(['hooks', event]).entries()].reverse()) {
    if (!isOurs(item)) continue;
    // The user may have added commands of their own to our group.
    const group = document.list(['hooks', event, index, 'hooks']);
    if (group.every(isOurs)) document.remove(['hooks', event, index]);
    else document.remove(['hooks', event, index, 'hooks', group.findIndex(isOurs)]);
  }
}

function isOurs(item: unknown): boolean {
  return OURS.test(JSON.stringify(item));
}

function nested(command: string, timeout: number, matcher?: string): object {
  return { matcher, hooks: [{ type: 'command', command, timeout }] };
}

/** Copilot takes any failure for a denial, which would stop it from installing the very package that is missing. */
function neverFailing(command: string, timeoutSec: number): object {
  return { type: 'command', bash: `${command} || true`, powershell: `${command}; exit 0`, cwd: '.', timeoutSec };
}
