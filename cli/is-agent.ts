// CLAUDECODE is left out: people's IDE terminals have it too.
const AGENT_VARIABLES = [
  'AI_AGENT',
  'CLAUDE_CODE_CHILD_SESSION',
  'CURSOR_AGENT',
  'CODEX_THREAD_ID',
  'CODEX_SANDBOX',
  'COPILOT_AGENT',
  'COPILOT_CLI',
  'GEMINI_CLI',
];

export function isAgent(): boolean {
  return AGENT_VARIABLES.some((name) => process.env[name]);
}
