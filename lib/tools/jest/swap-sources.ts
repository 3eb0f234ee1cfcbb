import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { ProjectConfig, ScriptTransformer } from './jest-api.js';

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

  constructor(prototype: ScriptTransformer, projects: readonly ProjectConfig[]) {
    this.intercept(prototype, 'transform', 'transformSource');
    this.intercept(prototype, 'transformAsync', 'transformSourceAsync');
    const transformers = new Set(projects.flatMap(({ transform }) => transform.map(([, module]) => module)));
    for (const module of transformers) if (/[\\/]ts-jest[\\/]/.test(module)) this.shieldTypeChecker(module);
  }

  private intercept(
    prototype: ScriptTransformer,
    method: 'transform' | 'transformAsync',
    fromSource: 'transformSource' | 'transformSourceAsync',
  ): void {
    const swapped = (transformer: ScriptTransformer, file: string, options: object): unknown => {
      this.loaded.add(file);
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
    const original = prototype[method];
    Reflect.set(prototype, method, function (this: ScriptTransformer, file: string, options: object, source?: string) {
      return swapped(this, file, options) ?? original.call(this, file, options, source);
    });
  }

  /** ts-jest remembers what it has compiled, and would check other files against the instrumented code's types. */
  private shieldTypeChecker(module: string): void {
    type Process = (this: unknown, source: string, file: string, options: unknown) => unknown;
    const exported = createRequire(module)(module);
    const prototype: object = Object.getPrototypeOf((exported.default ?? exported).createTransformer());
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
