// Serves the functions that a module exports to the process that started this one.
import { writeSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { useCompileCache } from './compile-cache.js';
import { optimiseLater } from './optimise-later.js';
import { watchInputs } from './watch-inputs.js';
import { SET_ENV, type WorkerCall, type WorkerReply } from './worker-protocol.js';

const [module = '', compileCacheDir = '', watched = ''] = process.argv.splice(2);
optimiseLater();
const saveCompiledCode = useCompileCache(compileCacheDir);
const newInputs = watched ? watchInputs(watched) : undefined;
const send = process.send?.bind(process);
const exit = process.exit.bind(process);
// Tools that see a channel take themselves for somebody's worker.
delete process.send;
// Some configurations ask a question unless this is exactly false.
process.stdout.isTTY = false;

/** In a user's module, one call may wait for a later one. */
const isOurs = path.dirname(module) === path.dirname(fileURLToPath(import.meta.url));
const loading = import(pathToFileURL(module).href) as Promise<Record<string, (...args: unknown[]) => unknown>>;
loading.catch(() => {});

const IDLE_MS = 2000;
let saving: NodeJS.Timeout | undefined;

async function answer({ verifyCall, name, args }: WorkerCall): Promise<WorkerReply> {
  clearTimeout(saving);
  try {
    const method = name === SET_ENV ? setEnv : (await loading)[name];
    if (!method) throw new Error(`${module} exports no function named ${name}.`);
    const value = await (isOurs ? endingIfStalled(() => method(...args)) : method(...args));
    // A process that is kept can save while nobody waits for it.
    if (watched) saving = setTimeout(saveCompiledCode, IDLE_MS).unref();
    else saveCompiledCode();
    return { verifyReply: verifyCall, value };
  } catch (error) {
    const { message = String(error), hint } = (error ?? {}) as { message?: string; hint?: string };
    return { verifyReply: verifyCall, error: { message, hint } };
  }
}

let unsettled = 0;

/** By itself, a program ends when it awaits what cannot come. Here the channel would keep it waiting. */
async function endingIfStalled(work: () => unknown): Promise<unknown> {
  if (unsettled++ === 0) process.channel?.unref();
  try {
    return await work();
  } finally {
    if (--unsettled === 0) process.channel?.ref();
  }
}

function setEnv(changes: unknown): void {
  for (const [name, value] of changes as [string, string | null][]) {
    if (value === null) Reflect.deleteProperty(process.env, name);
    else process.env[name] = value;
  }
}

process.on(
  'message',
  (call: WorkerCall) => void answer(call).then((reply) => send?.({ ...reply, inputs: newInputs?.() })),
);
process.on('beforeExit', () =>
  writeSync(2, ' It waits for something that cannot come, such as the answer to a question.'),
);
process.on('disconnect', () => exit(1));
