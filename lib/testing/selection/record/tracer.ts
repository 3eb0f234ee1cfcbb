import fs from 'node:fs';
import path from 'node:path';
import { shortHash } from '../../../basics/hash.js';
import { relativeTo } from '../../../basics/repository-paths.js';
import { readEntry, writeEntry } from '../../../running/state/entry-files.js';
import { fileKind } from '../../../source/file-kind.js';
import type { SideEffects } from '../../side-effects.js';
import type { Trace } from '../../types.js';
import { declaredShape, parseNow } from './declared-shape.js';
import { FileAccess } from './file-access.js';
import { hideMarkers, withMarkers } from './markers.js';
import { footprintOf, outlineOf, type Outline } from './outline.js';

const HAS_FUNCTIONS = /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte)$/;
/** Such a module is a bundle or data, and not worth parsing. */
const MAX_CODE = 3_000_000;

export interface TraceSetup {
  /** The root of the copy. */
  root: string;
  /** Holds outlines. */
  dir: string;
  checksTypes?: boolean;
}

/** Stored beside an outline, to find its parts by their place in the source. */
export interface Compiled {
  source: string;
  code: string;
}

interface Marked {
  original: string;
  code: string;
  id: string;
  outline: Outline;
}

/** Lives in a test process, and finds out what each test file depends on. */
export class Tracer {
  private readonly access: FileAccess;
  private readonly marked = new Map<string, Marked>();
  private readonly realms = new WeakSet<FunctionConstructor>();
  private setup: TraceSetup | undefined;
  /** Undefined for a module that counts as a whole. */
  private loaded = new Map<string, Marked | undefined>();
  private entered = new Map<string, Uint8Array>();

  constructor(private readonly effects: SideEffects) {
    this.access = new FileAccess(effects);
    // Sandboxes copy `process` but keep its functions.
    Object.assign(process, { verifyTrace: (id: string, realm: FunctionConstructor) => this.marksOf(id, realm) });
  }

  /** Without a set-up, the next test file runs as it is. */
  begin(setup: TraceSetup | undefined): void {
    this.setup = setup;
    this.loaded = new Map();
    this.entered = new Map();
    this.access.reset();
    if (setup) this.effects.own(setup.dir);
  }

  /** Runs work of the runner's own, whose reading says nothing about a test. */
  unwatched<T>(work: () => T): T {
    const { isPaused } = this.access;
    this.access.isPaused = true;
    try {
      return work();
    } finally {
      this.access.isPaused = isPaused;
    }
  }

  hasLoaded(file: string): boolean {
    return this.loaded.has(file);
  }

  /** Notes a module, and gives the code to run for it. Without `code`, all of the file counts. */
  load(file: string, code = ''): string {
    const { setup } = this;
    if (!setup || /[\\/]node_modules[\\/]/.test(file)) return code;
    const isWorthMarking =
      HAS_FUNCTIONS.test(file) && code.length < MAX_CODE && !fileKind(relativeTo(setup.root, file)).startsWith('test');
    const marked = code && isWorthMarking ? this.unwatched(() => this.mark(file, code, setup)) : undefined;
    const isAsBefore = !this.loaded.has(file) || this.loaded.get(file)?.id === marked?.id;
    this.loaded.set(file, isAsBefore ? marked : undefined);
    return marked?.code ?? code;
  }

  /** Undefined if the test file may depend on something that cannot be seen from here. */
  end(flavour: string): Trace | undefined {
    const { setup, access } = this;
    this.setup = undefined;
    if (!setup || access.isIncomplete || this.effects.reachedOut) return undefined;
    const inRoot = (file: string): string => relativeTo(setup.root, file) + (file.endsWith('/') ? '/' : '');
    const read = [...access.paths, ...[...access.opened].filter((file) => !this.loaded.has(file))];
    const trace: Trace = { flavour, partly: {}, wholly: read.map(inRoot) };
    for (const [file, marked] of this.loaded) {
      const marks = marked && !access.paths.has(file) && this.entered.get(marked.id);
      if (marks) trace.partly[inRoot(file)] = footprintOf(marked.id, marked.outline, (index) => marks[index] === 1);
      else if (path.isAbsolute(file) && this.unwatched(() => fs.existsSync(file))) trace.wholly.push(inRoot(file));
      else trace.hasVirtualModules = true;
    }
    return trace;
  }

  private mark(file: string, original: string, { root, dir, checksTypes }: TraceSetup): Marked | undefined {
    const known = this.marked.get(file);
    if (known?.original === original && !checksTypes) return known;
    if (!fs.existsSync(file)) return undefined;
    const source = fs.readFileSync(file, 'utf8');
    const id = shortHash([file, source, original, checksTypes].join('\0'));
    if (known?.id === id) return known;
    let outline = readEntry<Outline>(dir, id);
    if (!outline) {
      const program = parseNow('compiled.js', original);
      if (!program) return undefined;
      outline = outlineOf(program, original, root, checksTypes ? declaredShape(file, source) : '');
      writeEntry(dir, id, outline);
      writeEntry(dir, `${id}.code`, { source, code: original } satisfies Compiled);
    }
    const marked = { original, id, outline, code: withMarkers(original, id, outline) };
    this.marked.set(file, marked);
    return marked;
  }

  private marksOf(id: string, realm: FunctionConstructor): Uint8Array {
    if (!this.realms.has(realm)) {
      this.realms.add(realm);
      // A test that reads a function's text depends on it, whether or not it runs.
      hideMarkers(realm, (shown) => this.entered.get(shown)?.fill(1));
    }
    const marks = this.entered.get(id) ?? new Uint8Array(this.sizeOf(id));
    this.entered.set(id, marks);
    return marks;
  }

  private sizeOf(id: string): number {
    for (const marked of this.marked.values()) if (marked.id === id) return marked.outline.length;
    return 0;
  }
}
