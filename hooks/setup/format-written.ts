import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { declaresDependency, findInstalled, programOf } from '../../lib/project/installed-package.js';
import { findUp, type Project } from './project.js';

const FORMATTERS = [
  {
    name: 'prettier',
    configs: ['.prettierrc', '.prettierrc.json'],
    check: ['--check', '--ignore-unknown'],
    write: ['--write', '--ignore-unknown'],
  },
  {
    name: '@biomejs/biome',
    configs: ['biome.json', 'biome.jsonc'],
    check: ['format', '--no-errors-on-unmatched'],
    write: ['format', '--write', '--no-errors-on-unmatched'],
  },
];

/**
 * Calls `write`, and then has the project's own formatter lay out the `files` that it wrote, so that they pass the
 * project's checks. One that did not pass before is left as it is, since the rest of it is the user's.
 */
export async function withFormatting(project: Project, files: readonly string[], write: () => unknown): Promise<void> {
  const [cwd] = project.folders;
  const paths = files
    .filter((file) => /\.(?:jsonc?|ya?ml|md)$/.test(file))
    .map((file) => path.resolve(project.repository.root, file));
  const afterwards: (() => Promise<unknown>)[] = [];
  for (const { name, configs, check, write: rewrite } of paths.length > 0 ? FORMATTERS : []) {
    const isUsed = declaresDependency(project.manifest, name) || configs.some((file) => findUp(project, file));
    const installed = isUsed && findInstalled(name, cwd);
    if (!installed) continue;
    const program = programOf(installed, path.posix.basename(name));
    const passes = async (args: readonly string[]): Promise<boolean> =>
      !(await execa(process.execPath, [program, ...args], { cwd, stdin: 'ignore', timeout: 60_000, reject: false }))
        .failed;
    const isTidy = await Promise.all(paths.map((file) => !fs.existsSync(file) || passes([...check, file])));
    const tidy = paths.filter((_, at) => isTidy[at]);
    if (tidy.length > 0) afterwards.push(() => passes([...rewrite, ...tidy]));
  }
  await write();
  for (const format of afterwards) await format();
}
