import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '../../basics/package-file.js';
import type { Registration } from './registry.js';

export const BIRTH_VARIABLE = 'VERIFY_DAEMON_BIRTH';
const START_MS = 10_000;
/** macOS has room for 104 bytes, and Node cuts a longer path short without a word. */
const MAX_ADDRESS_BYTES = 103;

export interface Birth extends Pick<Registration, 'address' | 'token' | 'build'> {
  root: string;
  file: string;
}

/** Starts a daemon and connects to it. The client does without execa, which would double its own start-up. */
export async function launch(
  root: string,
  file: string,
  build: string,
  connect: (address: string) => Promise<Socket | undefined>,
): Promise<{ socket: Socket; registration: Registration } | undefined> {
  const name = randomBytes(6).toString('hex');
  const address = process.platform === 'win32' ? `\\\\.\\pipe\\verifybuild-${name}` : path.join(file, '..', name);
  if (Buffer.byteLength(address) > MAX_ADDRESS_BYTES) return undefined;
  const birth: Birth = { root, file, build, address, token: randomBytes(16).toString('hex') };
  // It takes no pipe: one of git's would keep `git commit` waiting for ever.
  const child = spawn(process.execPath, [packageFile('dist', 'daemon.js')], {
    cwd: path.dirname(file),
    env: { ...process.env, NODE_OPTIONS: '', [BIRTH_VARIABLE]: JSON.stringify(birth) },
    stdio: 'ignore',
    detached: true,
    windowsHide: true,
  });
  let hasEnded = false;
  const onEnd = (): boolean => (hasEnded = true);
  child.on('error', onEnd).on('exit', onEnd).unref();
  for (const end = Date.now() + START_MS; !hasEnded && Date.now() < end; await sleep(5)) {
    const socket = await connect(address);
    if (socket) return { socket, registration: { ...birth, pid: child.pid ?? 0, usedAt: 0, bytes: 0 } };
  }
  child.kill('SIGKILL');
  return undefined;
}
