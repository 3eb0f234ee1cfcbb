import { Repository } from '../../lib/change/git/repository.js';
import { inMib } from '../../lib/limits.js';
import { plural } from '../../lib/report/wording.js';
import { askOrStart } from '../../lib/running/daemon/client.js';
import { daemonProcesses, stopDaemons } from '../../lib/running/daemon/control.js';
import { isDaemonWanted } from '../../lib/running/daemon/registry.js';
import { VerifyError } from '../../lib/verify-error.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' } });
  const action = positionals.join(' ') || 'status';
  if (!/^(?:status|start|stop)$/.test(action)) {
    throw new VerifyError(`daemon does not take "${action}".`, 'Run `npx verify daemon status|start|stop`.');
  }
  const { root } = await Repository.open(process.cwd());
  if (action === 'stop') await stopDaemons(root);
  if (action === 'start' && isDaemonWanted()) await askOrStart(root, { type: 'status' }).catch(() => undefined);

  const processes = await daemonProcesses(root);
  const bytes = processes.reduce((sum, resident) => sum + resident.bytes, 0);
  const whyNone = !isDaemonWanted()
    ? 'CI or VERIFY_DAEMON=0 is set'
    : action === 'start'
      ? 'it could not start here, so runs start their tools anew'
      : 'the next run starts one';
  const line = processes[0]
    ? `The daemon (pid ${processes[0].pid}) and ${plural(processes.length - 1, 'worker')} use ${inMib(bytes)}.`
    : `No daemon is running: ${whyNone}.`;
  printAnswer(values.json, { ok: true, processes }, [line]);
  return 0;
}
