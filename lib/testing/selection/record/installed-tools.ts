import fs from 'node:fs';
import path from 'node:path';
import { isFile, readFolder } from '../../../basics/file-system.js';
import { hash, shortHash } from '../../../basics/hash.js';
import { packageVersion } from '../../../basics/package-version.js';
import { foldersUp } from '../../../basics/repository-paths.js';
import { relevantVariables } from '../../../workspace/tools-fingerprint.js';

const INSTALL_RECORDS = ['.package-lock.json', '.pnpm/lock.yaml', '.yarn-state.yml', '.yarn-integrity'];

/**
 * A hash of what a package's tests see besides the tree, which is the same in any worktree that has installed the
 * same. Where no package manager says what that is, only the same folders will do.
 */
export function installedTools(worktree: string, dir: string): string {
  const folders = [...foldersUp(dir)].map((folder) => path.join(worktree, folder));
  const contents = (files: readonly string[]): string[] =>
    files.filter(isFile).map((file) => shortHash(fs.readFileSync(file)));
  const installs = folders.map((folder) => path.join(folder, 'node_modules')).filter(fs.existsSync);
  const records = contents(installs.flatMap((modules) => INSTALL_RECORDS.map((name) => path.join(modules, name))));
  const packages = records.length > 0 ? records : installs.map(realPackages);
  const variableFiles = folders.flatMap((folder) =>
    readFolder(folder).flatMap(({ name }) => (name.startsWith('.env') ? path.join(folder, name) : [])),
  );
  return hash(packageVersion(), process.version, relevantVariables(), packages, contents(variableFiles));
}

function realPackages(modules: string): string[] {
  const packages = fs.readdirSync(modules).flatMap((name) => (name.startsWith('.') ? [] : path.join(modules, name)));
  return packages.filter(fs.existsSync).map((dir) => fs.realpathSync(dir));
}
