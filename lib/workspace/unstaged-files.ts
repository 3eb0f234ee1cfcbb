import fs from 'node:fs';
import path from 'node:path';
import type { StepContext } from '../step-context.js';

/** What the working tree has, that git does not ignore and the judged tree lacks. Folders end in a slash. */
export function unstagedFiles(context: StepContext): Promise<string[]> {
  return context.shared('unstaged-files', () => findUnstaged(context));
}

async function findUnstaged(context: StepContext): Promise<string[]> {
  const [files, links, copy] = await Promise.all([context.tree.files(), context.tree.links(), context.tree.checkout()]);
  const ignored = new Set(await context.uncarried());
  const unstaged: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    const children = await fs.promises
      .readdir(path.join(context.root, folder), { withFileTypes: true })
      .catch(() => []);
    for (const child of children) {
      const entry = `${folder}${child.name}${child.isDirectory() ? '/' : ''}`;
      const isKnown = files.has(entry) || links.has(entry) || ignored.has(entry);
      if (isKnown || child.name === '.git' || child.name === 'node_modules') continue;
      if (!fs.existsSync(path.join(copy, entry))) unstaged.push(entry);
      else if (child.isDirectory()) folders.push(entry);
    }
  }
  return unstaged;
}
