import { agentNamed, type Agent } from '../../hooks/agent-names.js';
import { denial, noObjection, sendBack } from '../../hooks/answers.js';
import { readPayload } from '../../hooks/payload.js';
import { whyNotUseTool } from '../../hooks/pre-tool.js';
import { readOptions, valuesOf } from '../../hooks/shell/options.js';
import { VerifyError } from '../../lib/verify-error.js';

/** `pre-tool` runs before every command an agent types, so all else is loaded on demand. */
export async function run(args: string[]): Promise<number> {
  const parsed = readOptions(args, { valued: '--agent' });
  const [event] = parsed.operands;
  if (event === 'pre-push') return (await import('../check/pre-push.js')).run(args);
  if (event !== 'pre-tool' && event !== 'stop') {
    throw new VerifyError(
      `There is no hook named "${event ?? ''}".`,
      'Run `verify hook pre-tool|stop --agent NAME`, or `verify hook pre-push`.',
    );
  }
  const agent = agentNamed(valuesOf(parsed, '--agent')[0]);

  // Users' steps may print, and the agent must read nothing but the answer.
  const { write } = process.stdout;
  process.stdout.write = (text: string | Uint8Array) => process.stderr.write(text);
  const objection = await object(event, agent).catch((error: unknown) => {
    // A fault of ours must never wedge the agent; the git hook still stands behind this one.
    process.stderr.write(`verify: hook ${event} did not run: ${(error as Error).message}\n`);
  });
  process.stdout.write = write;
  process.stdout.write(`${JSON.stringify(objection ?? (event === 'stop' ? {} : noObjection(agent)))}\n`);
  return 0;
}

async function object(event: 'pre-tool' | 'stop', agent: Agent): Promise<object | undefined> {
  const payload = await readPayload();
  if (!payload) throw new Error('its input is not a JSON object.');
  const whyNot = event === 'stop' ? (await import('../../hooks/stop.js')).whyNotStop : whyNotUseTool;
  const reason = await whyNot(agent, payload);
  return reason ? (event === 'stop' ? sendBack : denial)(agent, reason, payload.fields) : undefined;
}
