import fs from 'node:fs';
import path from 'node:path';
import type { ObjectStore } from './object-store.js';
import type { Repository } from './repository.js';
import { copyIndex } from './write-tree.js';

/** Settings that say where the user's repository keeps things, that start programs there, or that hold secrets. */
const LEFT_OUT =
  /^(?:core\.(?:repositoryformatversion|bare|worktree|hookspath|fsmonitor.*|sparse.*|splitindex|untrackedcache)|(?:extensions|include|includeif|index|maintenance|gc|credential|http|hook|lfs)\..*|.*\.(?:pushurl|pushinsteadof))$/;
/** No such transport exists, so git refuses with this name in its message. */
const NOWHERE = 'read-only-copy::';

/** What tools may ask git about a repository, besides its objects. */
export interface StandIn {
  refs: { id: string; name: string; isCurrent: boolean; pointsTo: string }[];
  /** The branch that HEAD names, which has no ref before its first commit. */
  branch: string | undefined;
  config: string;
}

export async function readStandIn(repository: Repository): Promise<StandIn> {
  const [listed = '', settings = ''] = await Promise.all([
    repository.query('for-each-ref', '--format=%(objectname)\t%(HEAD)\t%(symref)\t%(refname)'),
    repository.query('config', '--local', '--includes', '--list', '-z'),
  ]);
  const refs = listed.split('\n').flatMap((line) => {
    const [id = '', mark, pointsTo = '', name] = line.split('\t');
    return name === undefined ? [] : { id, name, isCurrent: mark === '*', pointsTo };
  });
  const branch = refs.find((ref) => ref.isCurrent)?.name ?? (await repository.query('symbolic-ref', '-q', 'HEAD'));
  return { refs, branch, config: readOnlyConfig(settings) };
}

/** `settings` is "<key>\n<value>\0" for each. */
function readOnlyConfig(settings: string): string {
  const entries = settings.split('\0').map((setting) => setting.split(/\n(.*)/s, 2) as [string, string?]);
  const kept = entries.filter(([key]) => key !== '' && !LEFT_OUT.test(key));
  const remotes = new Set(kept.flatMap(([key]) => /^(remote\..*)\.url$/.exec(key)?.[1] ?? []));
  const noPush = [...remotes].map((remote) => [`${remote}.pushurl`, NOWHERE]);
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  // Every address starts with the empty string, so this also stops a push that names no remote.
  const lines = [...kept, ...noPush, [`url.${NOWHERE}.pushinsteadof`, '']].map(([key = '', value]) => {
    const [, section, subsection, name] = /^([^.]*)\.(?:(.*)\.)?([^.]*)$/s.exec(key) ?? [];
    const header = subsection === undefined ? section : `${section} ${quoted(subsection)}`;
    return `[${header}]\n${name}${value === undefined ? '' : ` = ${quoted(value)}`}\n`;
  });
  return lines.join('');
}

/**
 * Makes a copy a repository of its own, with the user's history, refs and settings. Whatever a tool commits, tags or
 * configures there stays there, and it cannot push.
 */
export function writeStandIn(
  { objectsDir, repository }: ObjectStore,
  { refs, branch, config }: StandIn,
  { dir, indexFile, head }: { dir: string; indexFile: string; head: string | null },
): void {
  const gitDir = path.join(dir, '.git');
  const write = (file: string, text: string): void => {
    fs.mkdirSync(path.dirname(path.join(gitDir, file)), { recursive: true });
    fs.writeFileSync(path.join(gitDir, file), text);
  };
  fs.rmSync(gitDir, { recursive: true, force: true });
  for (const folder of ['info', 'refs/heads']) fs.mkdirSync(path.join(gitDir, folder), { recursive: true });
  const sha256 = '[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = sha256\n';
  write('config', (head?.length === 64 ? sha256 : '') + config);
  write('packed-refs', refs.map(({ id, name, pointsTo }) => (pointsTo ? '' : `${id} ${name}\n`)).join(''));
  for (const { name, pointsTo } of refs) if (pointsTo) write(name, `ref: ${pointsTo}\n`);
  // A replay judges a commit that the branch has moved on from.
  const isOnBranch = head === null || refs.some(({ id, isCurrent }) => isCurrent && id === head);
  write('HEAD', `${isOnBranch ? `ref: ${branch ?? 'refs/heads/main'}` : head}\n`);
  write('objects/info/alternates', `${objectsDir}\n`);
  copyIndex(indexFile, path.join(gitDir, 'index'));
  for (const file of ['shallow', 'info/exclude', 'info/attributes']) {
    const source = path.join(repository.commonDir, file);
    if (fs.existsSync(source)) fs.copyFileSync(source, path.join(gitDir, file));
  }
}
