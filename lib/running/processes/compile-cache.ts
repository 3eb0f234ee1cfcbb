import { createHash } from 'node:crypto';
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { orUndefined } from '../../basics/or-undefined.js';
import { writeAtomic } from '../../basics/write-atomic.js';

const TYPESCRIPT = /[\\/]typescript[\\/]lib[\\/]typescript\.js$/;
const CHECKSUM_BYTES = 20;
/** Code is cached once it has been in use for this long, since only functions that have run are compiled. */
const WARM_MS = 1000;

interface NodeModule {
  exports: unknown;
  _compile(source: string, file: string, ...rest: unknown[]): unknown;
}

/** Keeps compiled code between runs. Returns the function that saves it, since a worker is ended without warning. */
export function useCompileCache(dir: string): () => void {
  const builtIn = Module as { enableCompileCache?(dir: string): unknown; flushCompileCache?(): void };
  if (!builtIn.enableCompileCache || !builtIn.flushCompileCache) return cacheTypeScript(dir);
  builtIn.enableCompileCache(dir);
  return builtIn.flushCompileCache;
}

/** Node 20 has no cache of its own. TypeScript is what ESLint, ts-jest and the types step each wait longest for. */
function cacheTypeScript(dir: string): () => void {
  const unsaved = new Map<string, { script: vm.Script; loadedAt: number }>();
  const prototype = Module.prototype as unknown as NodeModule;
  const compile = prototype._compile;
  prototype._compile = function (source, file, ...rest) {
    if (!TYPESCRIPT.test(file)) return compile.call(this, source, file, ...rest);
    const identity = [process.version, file, source.length, fs.statSync(file).ctimeMs];
    const entry = path.join(dir, checksum(identity.join()).toString('hex'));
    const cachedData = readEntry(entry);
    const script = new vm.Script(Module.wrap(source), { filename: file, cachedData });
    if (!cachedData || script.cachedDataRejected) unsaved.set(entry, { script, loadedAt: performance.now() });
    const factory = script.runInThisContext() as (...args: unknown[]) => unknown;
    return factory.call(this.exports, this.exports, Module.createRequire(file), this, file, path.dirname(file));
  };

  return () => {
    for (const [entry, { script, loadedAt }] of unsaved) {
      if (performance.now() - loadedAt < WARM_MS) continue;
      unsaved.delete(entry);
      const data = script.createCachedData();
      try {
        writeAtomic(entry, Buffer.concat([checksum(data), data]));
      } catch {
        // Without it, the next start is only slower.
      }
    }
  };
}

/** V8 does not check the data itself, and would crash on a damaged entry. */
function readEntry(entry: string): Buffer | undefined {
  const stored = orUndefined(() => fs.readFileSync(entry));
  if (!stored) return undefined;
  const data = stored.subarray(CHECKSUM_BYTES);
  return checksum(data).equals(stored.subarray(0, CHECKSUM_BYTES)) ? data : undefined;
}

function checksum(data: string | Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}
