// typescript-eslint sees an edit only in the file that it is linting. This tells its programs about all the others.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type TS from 'typescript';
import { hash } from '../../basics/hash.js';
import { once, remember } from '../../basics/memo.js';
import { declarationsOf, withTexts } from './program-versions.js';

type Exports = Record<string, ((...args: never[]) => unknown) | undefined>;

interface ProjectService {
  getScriptInfo(file: string): { reloadFromFile(): void } | undefined;
}

const ENTRY = /[\\/]@typescript-eslint[\\/]typescript-estree[\\/]dist[\\/]index\.js$/;
/** A watch program is made anew for each component, and holding them all would exhaust memory. */
const MAX_IN_USE = 8;
const require = createRequire(import.meta.url);

/** The programs of one installed typescript-estree, which has three ways to keep them. */
export class TypedPrograms {
  private static readonly all = new Map<string, TypedPrograms>();
  /** Those of its single-run mode, by tsconfig, with the files edited since each was made. */
  private readonly singleRun = new Map<string, { program: TS.Program; edited: Map<string, string> }>();
  private service: ProjectService | undefined;
  private rewatch: ((file: string) => void) | undefined;
  private isUnderstood = true;
  /** Those that have typed a file since the last refresh. */
  private readonly inUse = new Set<TS.Program>();
  private former = { key: '', declarations: new Map<string, string | undefined>() };

  /** Follows every copy of typescript-estree that has been loaded. Call it before each file is parsed for types. */
  static follow(): TypedPrograms[] {
    for (const file of Object.keys(require.cache).filter((name) => ENTRY.test(name))) {
      if (!this.all.has(file)) this.all.set(file, new TypedPrograms(path.dirname(file)));
    }
    return [...this.all.values()];
  }

  private constructor(private readonly dist: string) {
    this.wrap('create-program/useProvidedPrograms', 'createProgramFromConfigFile', (create, args) => {
      const [config, , jsDocParsingMode] = args as [string, unknown, TS.JSDocParsingMode | undefined];
      const known = this.singleRun.get(config);
      const program = known
        ? withTexts(this.typescript(), known.program, known.edited, jsDocParsingMode)
        : (create() as TS.Program);
      this.singleRun.set(config, { program, edited: new Map() });
      this.inUse.add(program);
      return program;
    });
    this.wrap('createParserServices', 'createParserServices', (create, [, program]) => {
      if (program && this.inUse.size < MAX_IN_USE) this.inUse.add(program as TS.Program);
      return create();
    });
    this.wrap('useProgramFromProjectService', 'useProgramFromProjectService', (use, [first]) => {
      this.service = (first as { service?: ProjectService }).service;
      this.isUnderstood &&= this.service !== undefined;
      return use();
    });
    this.wrap('create-program/getWatchProgramsForProjects', 'getWatchProgramsForProjects', (get, [settings]) => {
      this.rewatch = (filePath) => {
        const code = fs.readFileSync(filePath, 'utf8');
        // With no projects to look in, this only tells the watchers of the file.
        get({ ...(settings as object), filePath, code, codeFullText: code, projects: [] });
      };
      return get();
    });
  }

  /** Whether it has made programs in a way that `refresh` knows. */
  get canRefresh(): boolean {
    return this.isUnderstood && (this.singleRun.size > 0 || this.service !== undefined || this.rewatch !== undefined);
  }

  refresh(edited: readonly string[]): void {
    for (const file of edited) {
      for (const known of this.singleRun.values())
        known.edited.set(file, fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
      this.service?.getScriptInfo(file)?.reloadFromFile();
      this.rewatch?.(file);
    }
    this.inUse.clear();
    const parser = this.module('parser');
    if (edited.length > 0) parser?.clearProgramCache?.();
    // In single-run mode, a file that is parsed a second time gets no types.
    parser?.clearParseAndGenerateServicesCalls?.();
  }

  /** Those of the files, given with their former texts, whose declarations are as they were. */
  declaringTheSame(before: ReadonlyMap<string, string>, baseId: string): string[] {
    const key = hash(baseId, [...before.keys()]);
    if (this.former.key !== key) this.former = { key, declarations: new Map() };
    return [...this.inUse].flatMap((program) => {
      const formerProgram = once(() => withTexts(this.typescript(), program, before));
      return [...before.keys()].filter((file) => {
        const now = declarationsOf(program, file);
        return (
          now !== undefined &&
          now === remember(this.former.declarations, file, () => declarationsOf(formerProgram(), file))
        );
      });
    });
  }

  private typescript(): typeof TS {
    return createRequire(path.join(this.dist, 'index.js'))('typescript') as typeof TS;
  }

  private wrap(
    file: string,
    name: string,
    around: (original: (...args: unknown[]) => unknown, args: unknown[]) => unknown,
  ): void {
    const exports = this.module(file);
    const original = exports?.[name] as ((...args: unknown[]) => unknown) | undefined;
    if (!exports || !original) return;
    exports[name] = (...args: unknown[]) => around((...own) => original(...(own.length > 0 ? own : args)), args);
  }

  private module(file: string): Exports | undefined {
    return require.cache[path.join(this.dist, `${file}.js`)]?.exports as Exports | undefined;
  }
}
