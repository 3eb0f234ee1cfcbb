import type { Socket } from 'node:net';
import type { ProgressEvent } from '../types.js';

export interface RunRequest {
  argv: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  umask: number;
  /** What the client's stdout can show. */
  screen: { isTTY?: boolean; columns?: number };
}

export type Request = { token: string } & (({ type: 'run' } & RunRequest) | { type: 'status' | 'stop' | 'interrupt' });

export interface Answer {
  stdout: string;
  stderr: string;
  exitCode: number;
}

export interface Resident {
  pid: number;
  bytes: number;
}

export type Reply =
  | { type: 'alive' }
  | { type: 'progress'; event: ProgressEvent }
  | ({ type: 'answer' } & Answer)
  | { type: 'status'; processes: Resident[] }
  /** The client is to run by itself. */
  | { type: 'declined' };

/** A message is one line of JSON. */
export function send(socket: Socket, message: Request | Reply): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}

export function onMessage<T>(socket: Socket, receive: (message: T) => void): void {
  let partial = '';
  socket.setEncoding('utf8').on('data', (chunk: string) => {
    const lines = (partial + chunk).split('\n');
    partial = lines.pop() ?? '';
    try {
      for (const line of lines) receive(JSON.parse(line) as T);
    } catch {
      socket.destroy();
    }
  });
}
