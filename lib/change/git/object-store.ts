import fs from 'node:fs';
import path from 'node:path';
import { once } from '../../basics/memo.js';
import { orUndefined } from '../../basics/or-undefined.js';
import type { DiffEntry } from '../types.js';
import { ObjectReader } from './object-reader.js';
import type { Repository } from './repository.js';
import { runGit, type GitOptions } from './run-git.js';

/** Settings under which git neither runs the user's hooks nor writes beside the real index. */
export function isolatedSettings(scratchDir: string): string[] {
  return [
    `core.hooksPath=${path.join(scratchDir, 'no-hooks')}`,
    // Hooks that git's configuration defines take no notice of that path.
    'hook.post-index-change.enabled=false',
    'core.splitIndex=false',
    'core.safecrlf=false',
    'core.fsync=none',
    'core.looseCompression=1',
  ].flatMap((setting) => ['-c', setting]);
}

/** Reads the repository's objects, but writes new ones, and its own index, to a scratch folder. */
export class ObjectStore {
  readonly objectsDir: string;
  readonly indexFile: string;
  readonly contents: ObjectReader;
  readonly headers: ObjectReader;
  /** The tree of the scratch index, once it has been written. */
  judgedTree: string | undefined;
  /** Tells the real index as it was copied from a later one. */
  indexStamp: string | undefined;
  /** By the ids of both trees. */
  readonly diffs: Map<string, DiffEntry[]>;
  private readonly options: GitOptions;

  /** It starts with an empty scratch folder, or where an `earlier` store of that folder left off. */
  constructor(
    readonly repository: Repository,
    readonly scratchDir: string,
    earlier?: ObjectStore,
  ) {
    this.judgedTree = earlier?.judgedTree;
    this.indexStamp = earlier?.indexStamp;
    this.diffs = earlier?.diffs ?? new Map();
    this.objectsDir = path.join(scratchDir, 'objects');
    this.indexFile = path.join(scratchDir, 'index');
    if (!earlier) {
      fs.rmSync(scratchDir, { recursive: true, force: true });
      fs.mkdirSync(path.join(this.objectsDir, 'info'), { recursive: true });
      fs.writeFileSync(path.join(this.objectsDir, 'info', 'alternates'), `${repository.objectsDir}\n`);
    }
    this.options = repository.options({
      GIT_OBJECT_DIRECTORY: this.objectsDir,
      GIT_INDEX_FILE: this.indexFile,
      GIT_NO_REPLACE_OBJECTS: '1',
    });
    this.contents = new ObjectReader(this.options, 'contents', earlier?.contents.known);
    this.headers = new ObjectReader(this.options, 'headers');
  }

  git(args: readonly string[], overrides: Partial<GitOptions> = {}): Promise<Buffer> {
    const env = { ...this.options.env, ...overrides.env };
    return runGit([...isolatedSettings(this.scratchDir), ...args], { ...this.options, ...overrides, env });
  }

  /** The commit that is checked out, or null before the first. */
  readonly head = once(
    async (): Promise<string | null> => looseHead(this.repository) ?? (await this.contents.read('HEAD'))?.id ?? null,
  );

  /** The tree of a commit, or the empty tree. */
  async treeOf(commit: string | null): Promise<string | undefined> {
    if (commit === null) return (await this.git(['mktree'], { input: '' })).toString().trim();
    return (await this.contents.read(`${commit}^{tree}`))?.id;
  }

  close(): void {
    this.contents.close();
    this.headers.close();
  }
}

/** Spares starting git in the usual case: a branch that has a file of its own, which wins over a packed one. */
function looseHead({ gitDir, commonDir }: Repository): string | undefined {
  const read = (dir: string, name: string): string =>
    orUndefined(() => fs.readFileSync(path.join(dir, name), 'utf8')) ?? '';
  const [, branch] = /^ref: (refs\/heads\/.+)\n$/.exec(read(gitDir, 'HEAD')) ?? [];
  return branch && /^[0-9a-f]{40,64}(?=\n$)/.exec(read(commonDir, branch))?.[0];
}
