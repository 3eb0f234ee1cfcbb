import childProcess from 'node:child_process';
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeCall } from '../../basics/before-call.js';
import { relativeTo } from '../../basics/repository-paths.js';
import type { WorkerInputs } from './worker-protocol.js';

/** Vite runs a configuration from a bundle that it writes under node_modules, and jiti never tells Node of one. */
const CONFIGURATION = /\.config\.[cm]?[jt]s(?:\.timestamp-.*)?$/;

interface ModuleHooks {
  registerHooks?(hooks: { resolve(specifier: string, context: unknown, next: NextResolve): { url: string } }): void;
}
type NextResolve = (specifier: string, context: unknown) => { url: string };

/** Notes what this process takes from a copy's own files. The function returned answers when that has grown. */
export function watchInputs(copy: string): () => WorkerInputs | undefined {
  const [files, folders, modules] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let isVolatile = false;
  let reported = 0;
  const { cache } = Module.createRequire(import.meta.url);
  const own = (target: unknown): string | undefined => {
    const name = typeof target === 'string' || target instanceof URL ? String(target) : '';
    const file = name.startsWith('file:') ? fileURLToPath(name) : path.resolve(name);
    const isOwn =
      name !== '' && `${file}${path.sep}`.startsWith(copy + path.sep) && !file.includes('node_modules', copy.length);
    return isOwn ? file : undefined;
  };
  const note = (set: Set<string>, target: unknown, holds = (): boolean => true): void => {
    const file = own(target);
    if (file !== undefined && !set.has(file) && holds()) set.add(file);
  };
  const isCalledBySetUp = (): boolean =>
    callers().some(
      (caller) => CONFIGURATION.test(caller) || (own(caller) !== undefined && (caller in cache || modules.has(caller))),
    );

  for (const name of ['readFileSync', 'readFile', 'existsSync', 'statSync']) {
    for (const api of [fs, fs.promises]) beforeCall(api, name, (_, [target]) => note(files, target, isCalledBySetUp));
  }
  for (const api of [fs, fs.promises]) {
    for (const name of ['readdirSync', 'readdir'])
      beforeCall(api, name, (_, [target]) => note(folders, target, isCalledBySetUp));
  }
  for (const name of ['execSync', 'execFileSync', 'spawnSync'])
    beforeCall(childProcess, name, () => (isVolatile ||= isCalledBySetUp()));
  const { registerHooks } = Module as ModuleHooks;
  // Before Node had such hooks, its loader of ES modules read through this function.
  if (!registerHooks)
    beforeCall(fs.promises, 'readFile', (_, [target]) => target instanceof URL && note(modules, target));
  registerHooks?.({
    resolve(specifier, context, next) {
      const resolved = next(specifier, context);
      const isImport = (context as { conditions?: Iterable<string> }).conditions ?? [];
      if (resolved.url.startsWith('file:') && [...isImport].includes('import')) note(modules, resolved.url);
      return resolved;
    },
  });
  Module.syncBuiltinESMExports();

  return () => {
    for (const file of Object.keys(cache)) if (file.startsWith(copy)) note(modules, file);
    const size = files.size + folders.size + modules.size + Number(isVolatile);
    if (size === reported) return undefined;
    reported = size;
    const relative = (all: Iterable<string>): string[] => [...all].map((file) => relativeTo(copy, file));
    return { files: relative([...files, ...modules]), folders: relative(folders), isVolatile };
  };
}

/** The files of the nearest frames, which are enough to see through a helper such as a glob library. */
function callers(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: NodeJS.CallSite[]) => sites, stackTraceLimit: 16 });
  Error.captureStackTrace(holder);
  const sites = holder.stack ?? [];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const names = sites.filter((site) => !site.isAsync()).map((site) => site.getFileName() ?? '');
  return names.filter(Boolean).map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name));
}
