// Serves the functions that a module exports to the process that started this one.
import { pathToFileURL } from 'node:url';
import { useCompileCache } from './compile-cache.js';
import type { WorkerCall, WorkerReply } from './process-worker.js';

const [module = '', compileCacheDir = ''] = process.argv.splice(2);
const saveCompiledCode = useCompileCache(compileCacheDir);
const send = process.send?.bind(process);
const exit = process.exit.bind(process);
// Tools that see a channel take themselves for somebody's worker.
delete process.send;

const loading = import(pathToFileURL(module).href) as Promise<Record<string, (...args: unknown[]) => unknown>>;
loading.catch(() => {});

async function answer({ verifyCall, name, args }: WorkerCall): Promise<WorkerReply> {
  try {
    const method = (await loading)[name];
    if (!method) throw new Error(`${module} exports no function named ${name}.`);
    const value = await method(...args);
    saveCompiledCode();
    return { verifyReply: verifyCall, value };
  } catch (error) {
    const { message = String(error), hint } = (error ?? {}) as { message?: string; hint?: string };
    return { verifyReply: verifyCall, error: { message, hint } };
  }
}

process.on('message', (call: WorkerCall) => void answer(call).then((reply) => send?.(reply)));
process.on('disconnect', () => exit(1));
