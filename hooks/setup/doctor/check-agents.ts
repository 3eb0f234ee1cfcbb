import fs from 'node:fs';
import path from 'node:path';
import { VerifyError } from '../../../lib/verify-error.js';
import { SETTINGS_FILES, type Agent } from '../../agent-names.js';
import { detectAgents, skillFile } from '../agent-instructions.js';
import { eventsWithoutHook } from '../agent-settings.js';
import { JsonDocument } from '../edit/json-document.js';
import { readText } from '../paths.js';
import type { Project } from '../project.js';
import { ok, warning, type Observation } from './observation.js';

const OFF_SWITCHES: Partial<Record<Agent, [files: string[], setting: RegExp]>> = {
  claude: [['.claude/settings.json', '.claude/settings.local.json'], /"disableAllHooks"\s*:\s*true/],
  copilot: [['.github/copilot/settings.json', '.github/copilot/settings.local.json'], /"disableAllHooks"\s*:\s*true/],
  codex: [['.codex/config.toml'], /^\s*(?:features\.)?hooks\s*=\s*false/m],
  gemini: [['.gemini/settings.json'], /"hooksConfig"\s*:\s*\{[^}]*"enabled"\s*:\s*false/],
};

/** Only warnings: the git hook fires without these. */
export function checkAgents(project: Project): Observation[] {
  return detectAgents(project).map((agent) => checkAgent(agent, (file) => path.join(project.repository.root, file)));
}

function checkAgent(agent: Agent, locate: (file: string) => string): Observation {
  const file = SETTINGS_FILES[agent];
  const runInit = `Run \`npx verify init --agent ${agent}\`.`;
  try {
    const missing = eventsWithoutHook(new JsonDocument(file, readText(locate(file))), agent);
    if (missing.length > 0) return warning(agent, `${file} does not call verify on ${missing.join(' or ')}.`, runInit);
  } catch (error) {
    if (!(error instanceof VerifyError)) throw error;
    return warning(agent, error.message, `Repair it. ${runInit}`);
  }
  const [files = [], setting] = OFF_SWITCHES[agent] ?? [];
  const switchedOff = files.find((name) => setting?.test(readText(locate(name))));
  if (switchedOff) return warning(agent, `${switchedOff} switches its hooks off.`, 'Remove that setting.');
  if (!fs.existsSync(locate(skillFile(agent)))) return warning(agent, `${skillFile(agent)} is missing.`, runInit);
  return ok(agent, 'Its hooks and /verify are in place.');
}
