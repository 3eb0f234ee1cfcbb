import { foldersUp, joinPath } from '../../basics/repository-paths.js';

const TYPESCRIPT_FIRST = ['.ts', '.tsx', '.js', '.jsx'];
const JAVASCRIPT_FIRST = ['.js', '.jsx', '.ts', '.tsx'];
const LATER = ['.mts', '.cts', '.mjs', '.cjs', '.json', '.vue', '.svelte', '.d.ts'];
const COMPILED_FROM: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx', '.d.ts'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts', '.d.mts'],
  '.cjs': ['.cts', '.d.cts'],
};
const MAX_LINKS = 16;

/** Finds the file that a path stands for, and keeps a note of where it looked. */
export class FileFinder {
  /** The `placeOf` each path asked about. An answer can change only if a file appears or vanishes at one of them. */
  looked = new Set<number>();

  constructor(
    private readonly files: Pick<ReadonlySet<string>, 'has'>,
    private readonly links: ReadonlyMap<string, string>,
  ) {}

  /** The path itself, the source that it is compiled from, or the path with an extension. */
  file(path: string, typescript: boolean): string | undefined {
    const written = /\.[cm]?jsx?$/.exec(path)?.[0] ?? '';
    const stem = path.slice(0, path.length - written.length);
    const sources = (COMPILED_FROM[written] ?? []).map((extension) => stem + extension);
    // From TypeScript, x.js means x.ts even where a build has left an x.js beside it.
    const named = typescript
      ? [...sources.filter((file) => !/\.d\.\w+$|\.jsx$/.test(file)), path, ...sources]
      : [path, ...sources];
    this.looked.add(placeOf(path));
    for (const candidate of named) {
      const found = this.existing(candidate);
      if (found !== undefined) return found;
    }
    for (const extension of [...(typescript ? TYPESCRIPT_FIRST : JAVASCRIPT_FIRST), ...LATER]) {
      const found = this.existing(path + extension);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** The path with every symbolic link in it followed. */
  realPath(path: string): string {
    let real = path;
    for (let hops = 0; hops < MAX_LINKS && this.links.size > 0; hops++) {
      const link = [...foldersUp(real)].find((part) => this.links.has(part));
      if (link === undefined) break;
      real = joinPath(this.links.get(link) ?? '', real.slice(link.length));
    }
    return real;
  }

  private existing(path: string): string | undefined {
    if (this.files.has(path)) return path;
    const real = this.realPath(path);
    if (real === path) return undefined;
    this.looked.add(placeOf(real));
    return this.files.has(real) ? real : undefined;
  }
}

/** A small hash of a path less its extensions, so a/b, a/b.js and a/b.d.ts agree. A collision only costs time. */
export function placeOf(path: string): number {
  const dot = path.indexOf('.', path.lastIndexOf('/') + 1);
  let hash = 0;
  for (let at = 0; at < (dot === -1 ? path.length : dot); at++) hash = (Math.imul(hash, 31) + path.charCodeAt(at)) | 0;
  return hash & 0xffffff;
}
