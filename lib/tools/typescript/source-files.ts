import fs from 'node:fs';
import type TS from 'typescript';
import { hash } from '../../basics/hash.js';

/** Some file systems keep times to two seconds, so a younger file can change again and keep its stamp. */
const SETTLED_MS = 2000;

/** Parsed files, which stay the same objects for as long as their text does. The compiler goes by that. */
export class SourceFiles {
  private readonly known = new Map<string, { file: TS.SourceFile; stamp: string | undefined }>();

  constructor(private readonly ts: typeof TS) {}

  /** `variant` holds the settings that the file is parsed with. */
  get(name: string, variant: string, parse: () => TS.SourceFile | undefined): TS.SourceFile | undefined {
    const key = `${variant} ${name}`;
    const old = this.known.get(key);
    const stamp = settledStampOf(name);
    if (old && stamp !== undefined && stamp === old.stamp) return old.file;
    const file = old && old.file.text === this.ts.sys.readFile(name) ? old.file : parse();
    if (file) this.known.set(key, { file, stamp });
    else this.known.delete(key);
    return file;
  }
}

/** What the compiler has asked of the disk to resolve imports. While every answer holds, so does the resolution. */
export class Lookups {
  private readonly checks: (() => boolean)[] = [];

  remembering<T>(ask: (path: string) => T): (path: string) => T {
    const answers = new Map<string, T>();
    this.checks.push(() => [...answers].every(([path, answer]) => String(ask(path)) === String(answer)));
    return (path) => {
      if (!answers.has(path)) answers.set(path, ask(path));
      return answers.get(path) as T;
    };
  }

  stillHold(): boolean {
    return this.checks.every((check) => check());
  }
}

export function isInstalled(file: string): boolean {
  return file.includes('/node_modules/');
}

export function isInstalledDeclaration(file: string): boolean {
  return isInstalled(file) && file.endsWith('.d.ts');
}

/** The same for all options with which a file is parsed and bound alike. */
export function parseSettings(ts: typeof TS, options: TS.CompilerOptions): string {
  return hash(ts.createDocumentRegistry().getKeyForCompilationSettings({ ...options, pathsBasePath: undefined }));
}

function settledStampOf(file: string): string | undefined {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats || Date.now() - stats.ctimeMs < SETTLED_MS) return undefined;
    return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return undefined;
  }
}
