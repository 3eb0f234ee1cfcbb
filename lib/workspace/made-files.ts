import fs from 'node:fs';
import path from 'node:path';
import { readRecord } from '../basics/file-system.js';
import type { Recipe } from '../project/builds/types.js';

/** What one build has put into a copy. It stays from run to run, so that its times do. */
export interface Made {
  /** The folder of the package. */
  dir: string;
  role: Recipe['role'];
  /** A hash of what the package was built from. */
  inputs: string;
  /** For each file, the id of its content and its `stampOf` once written. */
  files: Record<string, [content: string, stamp: string]>;
}

/** Beside the stand-in repository, where no tool looks. */
const RECORD = path.join('.git', 'made-1.json');

/** By the id of each build. */
export function readMade(copy: string): Record<string, Made> {
  return readRecord(path.join(copy, RECORD)) ?? {};
}

export function writeMade(copy: string, made: Readonly<Record<string, Made>>): void {
  fs.writeFileSync(path.join(copy, RECORD), JSON.stringify(made));
}

/** The files of a copy that builds and generators made, each with what tells one version of it from the next. */
export function madeFiles(copy: string): Map<string, string> {
  const files = Object.values(readMade(copy)).flatMap((made) => Object.entries(made.files));
  return new Map(files.map(([file, [content]]) => [file, content]));
}
