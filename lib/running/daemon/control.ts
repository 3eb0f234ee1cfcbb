import { setTimeout as sleep } from 'node:timers/promises';
import { orUndefined } from '../../basics/or-undefined.js';
import { ask } from './client.js';
import type { Resident } from './protocol.js';
import { registrations, unregister, type Registration } from './registry.js';

export async function daemonProcesses(root: string): Promise<Resident[]> {
  const replies = await Promise.all([...daemonsOf(root).values()].map((daemon) => ask(daemon, { type: 'status' })));
  return replies.flatMap((reply) => (reply?.type === 'status' ? reply.processes : []));
}

/** Returns once they have ended. One that does not answer ends by itself when it finds its registration gone. */
export async function stopDaemons(root: string): Promise<void> {
  for (const [file, daemon] of daemonsOf(root)) {
    await ask(daemon, { type: 'stop' });
    unregister(file, daemon);
    // Its claim on a private copy lasts for as long as its process id does.
    await sleep(20);
  }
}

/** Where the registry cannot be opened, no daemon could have started. */
function daemonsOf(root: string): Map<string, Registration> {
  return orUndefined(() => registrations(root)) ?? new Map();
}
