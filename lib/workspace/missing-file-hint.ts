import path from 'node:path';
import type { StepContext } from '../step-context.js';
import { unstagedFiles } from './unstaged-files.js';

const NOT_FOUND =
  /ENOENT|no such file|cannot (?:find|read file)|could not (?:locate|find|resolve)|not found|(?:failed|unable) to (?:load|resolve)|(?:file|path|url|directory).*does not exist/i;
const SCRIPT_ENDING = /(?:\.d)?\.(?:[cm]?[jt]sx?|json)$/;
const MAX_COMPLAINT = 4000;

export function saysNotFound(complaint: string): boolean {
  return NOT_FOUND.test(complaint.slice(0, MAX_COMPLAINT));
}

/** If a tool's complaint is about a file that the working tree has but the judged tree lacks, says what to do. */
export async function missingFileHint(context: StepContext, complaint: string): Promise<string | undefined> {
  if (!saysNotFound(complaint)) return undefined;
  const start = complaint.slice(0, MAX_COMPLAINT).replaceAll('\\', '/');
  const text = start.replaceAll((await context.tree.checkout()).replaceAll('\\', '/'), '');
  const mentions = (text.match(/[^\s'"`:,()]*[/.][^\s'"`:,()]+/g) ?? []).map(stem);
  const isMentioned = (entry: string): boolean => {
    const name = path.posix.basename(entry);
    if (entry.endsWith('/')) return mentions.some((mention) => mention.split('/').includes(name));
    return mentions.some((mention) => path.posix.basename(mention) === path.posix.basename(stem(entry)));
  };

  const unstaged = (await unstagedFiles(context)).find(isMentioned);
  if (unstaged !== undefined) return `${unstaged} is in the working tree but not in the commit: \`git add\` it.`;
  const ignored = (await context.uncarried()).find(isMentioned);
  if (ignored === undefined) return undefined;
  const glob = ignored.endsWith('/') ? `${ignored}**` : ignored;
  return `${ignored} is git-ignored, so the tools cannot see it. Add "${glob}" to "carry" in verify.config.json.`;
}

/** A path as an import may spell it. */
function stem(file: string): string {
  return file
    .replace(/\.$/, '')
    .replace(SCRIPT_ENDING, '')
    .replace(/\/index$/, '');
}
