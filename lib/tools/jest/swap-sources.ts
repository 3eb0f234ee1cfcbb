import fs from 'node:fs';
import type { Tracer } from '../../testing/selection/record/tracer.js';
import { beforeCall } from '../../basics/before-call.js';
import type { ProjectConfig, ScriptTransformer } from './jest-api.js';
import { tsJestTransformers } from './ts-jest.js';

/**
 * Hands instrumented code to jest's transformer in place of the real files. Nothing on disk changes, so the same
 * warm process serves plain runs and trials, and all other files keep their cached transforms.
 */
export class SourceSwap {
  /** By absolute path. Empty during a plain run. */
  sources: ReadonlyMap<string, string> = new Map();
  /** Every file that jest has asked for since this was last cleared. */
  readonly loaded = new Set<string>();
  private readonly transformed = new Map<string, unknown>();

  /** Jest's own transforms, which it keeps for as long as a file's time of change stays the same. */
  private readonly jestCaches = new Set<Map<string, unknown>>();

  constructor(
    prototype: ScriptTransformer,
    projects: readonly ProjectConfig[],
    private readonly tracer: Tracer,
  ) {
    beforeCall(prototype, 'transformJson', (_, [file]) => tracer.load(String(file)));
    this.intercept(prototype, 'transform', 'transformSource');
    this.intercept(prototype, 'transformAsync', 'transformSourceAsync');
    for (const { prototype: transformer } of tsJestTransformers(projects)) this.shieldTypeChecker(transformer);
  }

  /** Forgets the instrumented code's transforms, and those of the files whose path starts with one of `stale`. */
  forget(stale: readonly string[]): void {
    this.transformed.clear();
    for (const cache of this.jestCaches) {
      for (const key of cache.keys()) if (stale.some((file) => key.startsWith(file))) cache.delete(key);
    }
  }

  private intercept(
    prototype: ScriptTransformer,
    method: 'transform' | 'transformAsync',
    fromSource: 'transformSource' | 'transformSourceAsync',
  ): void {
    const swapped = (transformer: ScriptTransformer, file: string, options: object): unknown => {
      this.loaded.add(file);
      this.jestCaches.add(Reflect.get(transformer, '_cache').transformedFiles);
      const source = this.sources.get(file);
      if (source === undefined) return undefined;
      // Jest 27 knows a project by its name.
      const { id, name } = Reflect.get(transformer, '_config') ?? {};
      const key = JSON.stringify([method, file, options, id ?? name]);
      const result =
        this.transformed.get(key) ?? transformer[fromSource](file, source, { ...options, instrument: false });
      this.transformed.set(key, result);
      return result;
    };
    const { tracer } = this;
    const traced = (file: string, result: { code: string }): object => ({
      ...result,
      code: tracer.load(file, result.code),
    });
    const original = prototype[method];
    Reflect.set(prototype, method, function (this: ScriptTransformer, file: string, options: object, source?: string) {
      const result = tracer.unwatched(() => swapped(this, file, options) ?? original.call(this, file, options, source));
      return result instanceof Promise ? result.then((done) => traced(file, done)) : traced(file, result as never);
    });
  }

  /** ts-jest remembers what it has compiled, and would check other files against the instrumented code's types. */
  private shieldTypeChecker(prototype: object): void {
    type Process = (this: unknown, source: string, file: string, options: unknown) => unknown;
    const isSwapped = (source: string, file: string): boolean => this.sources.get(file) === source;
    const process = Reflect.get(prototype, 'process') as Process;
    for (const method of ['process', 'processAsync']) {
      const original = Reflect.get(prototype, method) as Process;
      const shielded: Process = function (source, file, options) {
        if (!isSwapped(source, file)) return original.call(this, source, file, options);
        const result = process.call(this, source, file, options);
        try {
          process.call(this, fs.readFileSync(file, 'utf8'), file, options);
        } catch {
          // Type errors in the real file are for a plain run to report.
        }
        return result;
      };
      Reflect.set(prototype, method, shielded);
    }
  }
}
