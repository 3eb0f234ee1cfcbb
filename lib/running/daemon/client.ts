import net from 'node:net';
import { buildId } from '../../basics/package-file.js';
import { emptyOutputFile, OUTPUT_VARIABLE } from '../../change/git/own-output.js';
import type { ProgressEvent } from '../types.js';
import { onMessage, send, type Answer, type Reply, type Request } from './protocol.js';
import {
  isDaemonWanted,
  readRegistration,
  registrationFile,
  unregister,
  worktreeOf,
  type Registration,
} from './registry.js';

/** A daemon says at once that it has heard, and then every second that it is alive, unless it is parsing. */
const FIRST_REPLY_MS = 3000;
const SILENCE_MS = 60_000;

export interface Listener {
  onProgress?(event: ProgressEvent): void;
  signal?: AbortSignal;
}

/** Has this worktree's daemon answer a command. Undefined if it cannot, for whatever reason. */
export async function runInDaemon(argv: string[], cwd: string, listener: Listener = {}): Promise<Answer | undefined> {
  try {
    const root = isDaemonWanted() ? worktreeOf(cwd) : undefined;
    if (root === undefined) return undefined;
    const { isTTY, columns } = process.stdout;
    const env = { ...process.env, [OUTPUT_VARIABLE]: emptyOutputFile() };
    const request = { type: 'run', argv, cwd, env, umask: process.umask(), screen: { isTTY, columns } } as const;
    const reply = await askOrStart(root, request, listener);
    return reply?.type === 'answer' ? reply : undefined;
  } catch {
    return undefined;
  }
}

type Question = Request extends infer Each ? (Each extends Request ? Omit<Each, 'token'> : never) : never;

/** Starts a daemon where there is none, or where the one that is there is dead or of another build. */
export async function askOrStart(
  root: string,
  question: Question,
  listener: Listener = {},
): Promise<Reply | undefined> {
  const file = registrationFile(root);
  const build = `${buildId} ${process.execPath} ${process.version}`;
  const known = readRegistration(file);
  const socket = known?.build === build ? await connect(known.address) : undefined;
  if (known && socket) {
    const reply = await converse(socket, known, question, listener);
    if (!reply) unregister(file, known);
    return reply;
  }
  if (known) unregister(file, known);
  const started = await (await import('./launch.js')).launch(root, file, build, connect);
  return started && converse(started.socket, started.registration, question, listener);
}

export async function ask(daemon: Registration, question: Question): Promise<Reply | undefined> {
  const socket = await connect(daemon.address);
  return socket && converse(socket, daemon, question, {});
}

function connect(address: string): Promise<net.Socket | undefined> {
  return new Promise((resolve) => {
    const socket = net.connect(address, () => resolve(socket)).on('error', () => resolve(undefined));
  });
}

/** The last reply; undefined if the daemon ends or falls silent first. */
function converse(
  socket: net.Socket,
  { token }: Registration,
  question: Question,
  listener: Listener,
): Promise<Reply | undefined> {
  return new Promise((resolve) => {
    const interrupt = (): void => send(socket, { token, type: 'interrupt' });
    socket.setTimeout(FIRST_REPLY_MS, () => socket.destroy()).on('close', () => resolve(undefined));
    onMessage<Reply>(socket, (reply) => {
      if (reply.type === 'progress') listener.onProgress?.(reply.event);
      else if (reply.type === 'alive') socket.setTimeout(SILENCE_MS);
      else {
        resolve(reply);
        socket.destroy();
      }
    });
    send(socket, { ...question, token });
    if (listener.signal?.aborted) interrupt();
    listener.signal?.addEventListener('abort', interrupt);
  });
}
