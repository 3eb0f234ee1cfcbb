import fs from 'node:fs';
import path from 'node:path';
import { relativeTo } from '../../lib/basics/repository-paths.js';
import { AGENTS, type Agent } from '../agent-names.js';
import { HTML_MARKERS, MarkedBlock } from './edit/marked-block.js';
import type { Plan } from './plan.js';
import type { Project } from './project.js';
import { isOutdated, isSealed, putOwnFile, removeOwnFile, render } from './templates.js';

const CLAUDE_SKILL = '.claude/skills/verify/SKILL.md';
/** Read by the other four. */
const SHARED_SKILL = '.agents/skills/verify/SKILL.md';
const AGENTS_FILE = 'AGENTS.md';
const SECTION = new MarkedBlock(AGENTS_FILE, HTML_MARKERS);

const SIGNS: Record<Agent, string[]> = {
  claude: ['.claude', 'CLAUDE.md'],
  cursor: ['.cursor', '.cursorrules'],
  copilot: ['copilot-instructions.md', 'instructions', 'prompts', 'agents', 'skills', 'hooks'].map(
    (name) => `.github/${name}`,
  ),
  codex: ['.codex'],
  gemini: ['.gemini', 'GEMINI.md'],
};

export function detectAgents({ repository }: Project): Agent[] {
  const exists = (file: string): boolean => fs.existsSync(path.join(repository.root, file));
  return AGENTS.filter((agent) => SIGNS[agent].some(exists));
}

export function skillFile(agent: Agent): string {
  return agent === 'claude' ? CLAUDE_SKILL : SHARED_SKILL;
}

/** The `/verify` skill, and our lines in AGENTS.md. */
export function addInstructions(plan: Plan, project: Project, agents: readonly Agent[]): void {
  const folder = relativeTo(project.repository.root, project.folders[0]);
  const values = { WHERE: folder ? ` in \`${folder}\`` : '', INSTALL: `${project.packageManager} install` };
  for (const file of new Set(agents.length > 0 ? agents.map(skillFile) : [SHARED_SKILL])) {
    putOwnFile(plan, file, render('SKILL.md', values));
  }
  const text = plan.read(AGENTS_FILE) ?? '';
  const [existing, section] = [SECTION.bodyIn(text), render('agents-section.md', values)];
  if (isEdited(existing)) plan.notes.push(`verifybuild's lines in ${AGENTS_FILE} were edited, and were left alone.`);
  else if (isOutdated(existing, section)) plan.write(AGENTS_FILE, SECTION.put(text, `\n${section}\n`));
}

export function removeInstructions(plan: Plan): void {
  for (const file of [CLAUDE_SKILL, SHARED_SKILL]) removeOwnFile(plan, file);
  const text = plan.read(AGENTS_FILE);
  if (!text) return;
  const rest = SECTION.remove(text);
  if (isEdited(SECTION.bodyIn(text)))
    plan.notes.push(`verifybuild's lines in ${AGENTS_FILE} were edited, and so were left for you to delete.`);
  else if (rest === '') plan.remove(AGENTS_FILE);
  else plan.write(AGENTS_FILE, rest);
}

function isEdited(section: string | undefined): boolean {
  return Boolean(section?.trim()) && !isSealed(section ?? '');
}
