import type { ImportGraph, Packages, ParsedSource } from '../source/types.js';

/** One version of the repository, read from git and unaffected by edits during the run. */
export interface Snapshot {
  /** The git tree id. */
  readonly id: string;
  /** Every regular file, with the id of its content. */
  files(): Promise<ReadonlyMap<string, string>>;
  /** Every symbolic link, with the id of its target's text. */
  links(): Promise<ReadonlyMap<string, string>>;
  /** The size in bytes, or undefined if there is no such file. */
  size(path: string): Promise<number | undefined>;
  /** The text, decoded by its byte-order mark, or undefined if there is no such file. */
  read(path: string): Promise<string | undefined>;
  /** The syntax tree, or undefined if there is no such JavaScript or TypeScript file. */
  parse(path: string): Promise<ParsedSource | undefined>;
  packages(): Promise<Packages>;
  imports(): Promise<ImportGraph>;
  /**
   * The absolute path of a private copy that sees the installed dependencies. Steps share it, so one that
   * rewrites files names a copy of its own.
   */
  checkout(copy?: string): Promise<string>;
  /** @internal This tree with `paths` as another has them, or without those that it lacks. `role` names its copy. */
  withPathsOf(other: Snapshot, paths: readonly string[], role: string): Promise<Snapshot>;
}

export interface ChangedFile {
  /** For a deleted file, the path it had. */
  readonly path: string;
  /** The path in the base; undefined for an added file. */
  readonly basePath: string | undefined;
  readonly status: 'added' | 'modified' | 'renamed' | 'deleted';
  readonly type: 'file' | 'symlink' | 'submodule';
  /** Whether it has the executable bit; for a deleted file, whether it had. */
  readonly executable: boolean;
}

/** Lines count from 1. With a count of 0, `start` is the line before the gap. */
export interface Hunk {
  readonly before: { readonly start: number; readonly count: number };
  readonly after: { readonly start: number; readonly count: number };
}

export interface ChangeSet {
  /** Everything that differs from the base, less the paths in `ignore`. */
  readonly files: readonly ChangedFile[];
  /** What differs but is in `ignore`: not judged itself, though it can break code that is. */
  readonly ignored: readonly ChangedFile[];
  get(path: string): ChangedFile | undefined;
  /** Regular files that the change adds or modifies: all of them, or those that match a glob. */
  matching(...globs: readonly string[]): string[];
  /** The judged text of a file. */
  read(path: string): Promise<string>;
  /** The base's text of a file, following a rename; undefined for an added file. */
  readBase(path: string): Promise<string | undefined>;
  parse(path: string): Promise<ParsedSource | undefined>;
  parseBase(path: string): Promise<ParsedSource | undefined>;
  hunks(path: string): Promise<readonly Hunk[]>;
  /** The lines of the judged file that are new or edited. */
  changedLines(path: string): Promise<ReadonlySet<number>>;
  /** The same tree compared with another commit, or with nothing. */
  since(commit: string | null): Promise<ChangeSet>;
}

/** @internal */
export interface DiffEntry extends ChangedFile {
  readonly baseBlob: string;
  readonly blob: string;
}
