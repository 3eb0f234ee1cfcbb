import fs from 'node:fs';
import path from 'node:path';
import { failedTests, foldersAbove, type SuiteResult } from '../../../lib/internal.js';
import type { StepContext } from '../../../lib/step-api.js';
import type { Candidate } from './candidates.js';

/** Tools keep their own files in these. */
const NOT_OF_TESTS = /^\.|^node_modules$|\.tsbuildinfo$/;
const BUILT = /\.(?:[cm]?[jt]s|map|node|wasm)$/;
/** File times are coarser than the clock. */
const CLOCK_SLACK_MS = 20;

/**
 * The files and folders that a suite leaves in its private copy. A later run that finds them may pass though its mutant
 * writes nothing, so they are removed before each.
 */
export class Leftovers {
  private constructor(
    private paths: string[],
    private readonly shelf: string,
  ) {}

  /** Whatever is not part of the tree and has changed since `started`, or may be from the suite's run on the real code. */
  static async find(
    context: StepContext,
    { copy, plain, runner }: Candidate,
    { hasSideEffects }: SuiteResult,
    started: number,
  ): Promise<Leftovers | undefined> {
    if (hasSideEffects === false && !plain?.hasSideEffects) return undefined;
    const [root, files] = await Promise.all([context.tree.checkout(copy), context.tree.files()]);
    const folders = context.shared('folders of the tree', () => new Set([...files.keys()].flatMap(foldersAbove)));
    const paths: string[] = [];
    /** True if all that the folder holds is left over. */
    const search = (folder: string): boolean => {
      const entries = fs.readdirSync(path.join(root, folder), { withFileTypes: true });
      return entries.filter((entry) => isLeft(entry, path.posix.join(folder, entry.name))).length === entries.length;
    };
    const isLeft = (entry: fs.Dirent, file: string): boolean => {
      if (files.has(file) || entry.isSymbolicLink() || NOT_OF_TESTS.test(entry.name)) return false;
      const { ctimeMs = 0 } = fs.statSync(path.join(root, file), { throwIfNoEntry: false }) ?? {};
      if (ctimeMs === 0 || (entry.isDirectory() && (!search(file) || folders.has(file)))) return false;
      const mayBeOlder = plain?.hasSideEffects && !BUILT.test(file) && !fs.existsSync(path.join(context.root, file));
      return (ctimeMs > started - CLOCK_SLACK_MS || !!mayBeOlder) && paths.push(path.join(root, file)) > 0;
    };
    try {
      search(runner.project.dir);
    } catch {
      // Another suite has removed a folder meanwhile.
    }
    return paths.length > 0 ? new Leftovers(paths, await context.cacheDir('leftovers')) : undefined;
  }

  /**
   * Runs the suite with them set aside. They are its own if it does as well as `before` and makes them again; all others
   * are put back. Undefined if none is its own.
   */
  async doWithout(before: SuiteResult, run: () => Promise<SuiteResult>): Promise<SuiteResult | undefined> {
    const shelf = fs.mkdtempSync(path.join(this.shelf, 'aside-'));
    const aside = this.paths.map((file, index) => ({ file, kept: path.join(shelf, String(index)) }));
    const moved = aside.filter(({ file, kept }) => move(file, kept));
    this.paths = [];
    try {
      const result = await run();
      const isAsGood = (!result.error || before.error) && failedTests(result).size <= failedTests(before).size;
      if (isAsGood) this.paths = moved.map(({ file }) => file).filter((file) => fs.existsSync(file));
      return this.paths.length > 0 ? result : undefined;
    } finally {
      for (const { file, kept } of moved.reverse()) if (!fs.existsSync(file)) move(kept, file);
      fs.rmSync(shelf, { recursive: true, force: true });
    }
  }

  remove(): void {
    for (const file of this.paths) fs.rmSync(file, { recursive: true, force: true });
  }
}

function move(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to);
    return true;
  } catch {
    return false;
  }
}
