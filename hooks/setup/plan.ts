import fs from 'node:fs';
import path from 'node:path';
import { lstat } from '../../lib/basics/file-system.js';
import { relativeTo } from '../../lib/basics/repository-paths.js';
import { writeAtomic } from '../../lib/basics/write-atomic.js';
import type { Repository } from '../../lib/change/git/repository.js';
import { pathWithin } from '../../lib/workspace/real-folder.js';
import { openText } from './edit/text-file.js';
import { isExecutable, isLink, realTarget } from './paths.js';

export interface Change {
  action: 'create' | 'update' | 'remove' | 'move' | 'run';
  /** A path from the repository root, or a command. */
  subject: string;
}

interface Operation extends Change {
  perform(): void;
}

/** All that `init` will do. Nothing is written until all is planned, so a file that cannot be merged costs nothing. */
export class Plan {
  /** What is left for a person to do or to know. */
  readonly notes: string[] = [];
  private readonly operations: Operation[] = [];
  private readonly contents = new Map<string, string | undefined>();

  constructor(private readonly repository: Repository) {}

  get changes(): Change[] {
    return this.operations.map(({ action, subject }) => ({ action, subject }));
  }

  /** For messages. */
  name(file: string): string {
    return relativeTo(this.repository.root, this.resolve(file));
  }

  /** The text that a file will have. Paths are absolute, or from the repository root. */
  read(file: string): string | undefined {
    const target = realTarget(this.resolve(file));
    if (this.contents.has(target)) return this.contents.get(target);
    return lstat(target)?.isFile() ? openText(fs.readFileSync(target)).text : undefined;
  }

  /** Keeps the file's encoding and mode, and writes through a link. */
  write(file: string, text: string, { executable = false } = {}): void {
    const target = realTarget(this.resolve(file));
    const before = this.read(file);
    if (before === text && (!executable || isExecutable(target))) return;
    if (!this.isOurs(file, target)) return;
    const original = before !== undefined && lstat(target)?.isFile() ? fs.readFileSync(target) : undefined;
    const bytes = original ? openText(original).encode(text) : Buffer.from(text);
    const mode = (original ? fs.statSync(target).mode & 0o777 : 0o644) | (executable ? 0o111 : 0);
    this.contents.set(target, text);
    this.add(before === undefined ? 'create' : 'update', this.name(file), () => writeAtomic(target, bytes, mode));
  }

  remove(file: string): void {
    const target = realTarget(this.resolve(file));
    if (this.read(file) === undefined || !this.isOurs(file, target)) return;
    // The user made the link, so it keeps something to point at.
    if (isLink(this.resolve(file))) return this.write(file, file.endsWith('.json') ? '{}\n' : '');
    this.contents.set(target, undefined);
    this.add('remove', this.name(file), () => {
      fs.rmSync(target);
      this.removeEmptyFolders(path.dirname(target));
    });
  }

  /** Moves a file or a link as it is, and optionally puts a script in its place. */
  move(from: string, to: string, replacement?: string): void {
    this.add('move', `${this.name(from)} to ${this.name(to)}`, () => {
      fs.mkdirSync(path.dirname(to), { recursive: true });
      fs.renameSync(from, to);
      if (replacement === undefined) this.removeEmptyFolders(path.dirname(from));
    });
    if (replacement !== undefined) this.add('create', this.name(from), () => writeAtomic(from, replacement, 0o755));
  }

  run(command: string, perform: () => void): void {
    this.add('run', command, perform);
  }

  apply(): void {
    for (const operation of this.operations) operation.perform();
  }

  private add(action: Change['action'], subject: string, perform: Operation['perform']): void {
    this.operations.push({ action, subject, perform });
  }

  private resolve(file: string): string {
    return path.resolve(this.repository.root, file);
  }

  /** A link out of the repository leads to something that other projects share. */
  private isOurs(file: string, target: string): boolean {
    if (belongsTo(this.repository, target)) return true;
    this.notes.push(`${this.name(file)} links to ${target}, outside this repository, and was left alone.`);
    return false;
  }

  private removeEmptyFolders(dir: string): void {
    if (dir === this.repository.root || dir === path.join(this.repository.commonDir, 'hooks')) return;
    if (fs.readdirSync(dir).length > 0) return;
    fs.rmdirSync(dir);
    this.removeEmptyFolders(path.dirname(dir));
  }
}

/** Whether a real path is in this worktree, the main one or the git directory. */
export function belongsTo({ root, commonDir }: Repository, target: string): boolean {
  const main = path.basename(commonDir) === '.git' ? path.dirname(commonDir) : commonDir;
  return [root, main].some((dir) => pathWithin(realTarget(dir), target) !== undefined);
}
