import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { contentStampOf } from '../../basics/stamp-of.js';

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["'][^"'\n]*["']|\b(?:import|export)\s+(?:type\b|\*)/g;

export interface StaleFile {
  path: string;
  /** It is gone, or imports other modules, or has become or ceased to be an ES module. */
  isRewired: boolean;
}

/** The project's files that anything in this process has read, and so may remember. */
export class HeldFiles {
  private readonly held = new Map<string, { stamp: string; wiring: string }>();
  private readonly read = fs.readFileSync;

  constructor(copy: string) {
    fs.readFileSync = ((file: fs.PathOrFileDescriptor, options?: never) => {
      const content = this.read(file, options);
      const full = typeof file === 'string' ? path.resolve(file) : '';
      const isOwn =
        full.startsWith(copy + path.sep) && !full.includes(`${path.sep}node_modules${path.sep}`, copy.length);
      if (isOwn && !this.held.has(full))
        this.held.set(full, { stamp: contentStampOf(full), wiring: wiringOf(String(content)) });
      return content;
    }) as typeof fs.readFileSync;
    syncBuiltinESMExports();
  }

  /** Those that have changed since they were read, or since this was last asked. */
  takeStale(): StaleFile[] {
    return [...this.held].flatMap(([file, before]) => {
      const stamp = contentStampOf(file);
      if (stamp === before.stamp) return [];
      const wiring = fs.existsSync(file) ? wiringOf(this.read(file, 'utf8')) : 'gone';
      this.held.set(file, { stamp, wiring });
      return { path: file, isRewired: wiring !== before.wiring };
    });
  }
}

function wiringOf(text: string): string {
  return [/^\s*(?:import|export)\b/m.test(text), ...(text.match(SPECIFIER) ?? [])].join();
}
