import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { exec } from '../../lib/running/processes/exec.js';
import { findProgram } from '../../lib/running/processes/find-program.js';
import { Supervisor } from '../../lib/running/processes/supervisor.js';
import { VerifyError } from '../../lib/verify-error.js';
import type { WorkingTree } from '../working-tree.js';

/** A command that reads a prompt on stdin and prints a rule. */
interface Drafter {
  name: string;
  argv: readonly string[];
  /** Undefined for a coding agent, which gets an empty folder so that it has nothing to edit. */
  cwd: string | undefined;
}

const INSTRUCTION = 'Write the ast-grep rule that the input describes.';
/** Each one's non-interactive mode, as its documentation gives it. */
const AGENTS = {
  claude: ['-p', INSTRUCTION],
  codex: ['exec', '--skip-git-repo-check', '--sandbox', 'read-only', INSTRUCTION],
  gemini: ['-p', INSTRUCTION],
};
const TIMEOUT_SECONDS = 300;
const OTHER_ROUTES = 'set "rules.draftCommand" in verify.config.json, or pass a draft with --from FILE.';

export function findDrafter({ config, root }: WorkingTree): Drafter | undefined {
  const configured = config.rules?.draftCommand;
  if (configured) return { name: configured.join(' '), argv: configured, cwd: root };
  for (const [name, args] of Object.entries(AGENTS)) {
    const program = findProgram(name);
    if (program) return { name, argv: [program, ...args], cwd: undefined };
  }
  return undefined;
}

export async function askDrafter(
  { name, argv, cwd }: Drafter,
  prompt: string,
  timeoutSeconds = TIMEOUT_SECONDS,
): Promise<string> {
  const supervisor = new Supervisor();
  const emptyDir = fs.mkdtempSync(path.join(os.tmpdir(), 'verify-draft-'));
  const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  try {
    const { exitCode, stdout, stderr } = await exec(supervisor, argv, { cwd: cwd ?? emptyDir, input: prompt, signal });
    if (exitCode === 0) return stdout;
    const message = `${name} failed with exit code ${exitCode}: ${(stderr || stdout).trim().slice(-500)}`;
    throw new VerifyError(message, `Check that it runs and is signed in, ${OTHER_ROUTES}`);
  } catch (error) {
    if (!signal.aborted) throw error;
    throw new VerifyError(`${name} gave no answer in ${timeoutSeconds} s.`, `Try again, ${OTHER_ROUTES}`);
  } finally {
    await supervisor.close();
    fs.rmSync(emptyDir, { recursive: true, force: true });
  }
}
