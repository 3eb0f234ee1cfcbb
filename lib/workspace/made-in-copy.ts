import fs from 'node:fs';
import path from 'node:path';
import { readRecord } from '../basics/file-system.js';
import { remember } from '../basics/memo.js';
import { foldersAbove, isWithin, joinPath } from '../basics/repository-paths.js';
import { frameworkOf } from '../project/builds/frameworks.js';
import { buildScripts, buildsWorkspaces, isGeneratedCode, namedOutputs } from '../project/builds/outputs.js';
import type { Manifest } from '../source/types.js';

/** Tests whether a git-ignored entry of the working tree is output that a copy makes for itself, from its own tree. */
export function madeInCopy(root: string): (entry: string) => boolean {
  const manifests = new Map<string, Manifest | undefined>();
  const manifestAt = (dir: string): Manifest | undefined =>
    remember(manifests, dir, () => readRecord<Manifest>(path.join(root, dir, 'package.json')));
  return (entry) => {
    const place = joinPath(entry);
    const dir = entry.startsWith('../') ? undefined : foldersAbove(place).find(manifestAt);
    if (dir === undefined) return false;
    const [manifest = {}, top = {}] = [manifestAt(dir), manifestAt('')];
    const has = (file: string): boolean => fs.existsSync(path.join(root, dir, file));
    const framework = frameworkOf(path.join(root, dir), [manifest, top], has);
    if (framework && place === joinPath(dir, framework.folder)) return true;
    const isBuilt = buildScripts(manifest).length > 0 || has('project.json') || buildsWorkspaces(top);
    const isOutput = namedOutputs(manifest).some((output) => isWithin(place, joinPath(dir, output)));
    return isBuilt && isOutput && !isGeneratedCode(entry);
  };
}
