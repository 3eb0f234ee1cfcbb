import { globMatcher } from '../../basics/glob-matcher.js';
import { remember } from '../../basics/memo.js';
import type { ChangedFile, ChangeSet } from '../../change/types.js';
import { CONFIG_FILE, type Config } from '../../policy/config/types.js';
import { readTask } from '../../policy/task/task-store.js';
import { readWaivers } from '../../policy/waivers/read-waivers.js';
import type { Judgement } from '../../running/open-judgement.js';
import { fileKind, type FileKind } from '../../source/file-kind.js';
import type { Review, Size } from './schema.js';

const KINDS: Partial<Record<FileKind, string>> = {
  source: 'Source',
  declaration: 'Source',
  test: 'Tests',
  'test-support': 'Tests',
  docs: 'Docs',
  generated: 'Generated',
};
const GATE_FILES = [CONFIG_FILE, '.verify/**', '.github/workflows/**', '.husky/**', '.githooks/**', 'lefthook.yml'];

export async function gatherReview({ views, tree, policy, state }: Judgement): Promise<Review> {
  const { changes, base } = views[0];
  const riskOf = riskTest(policy.config);
  const ignored = new Set<ChangedFile>(changes.ignored);
  const sizes = new Map<string, Size>();
  const riskyFiles: Review['riskyFiles'] = [];
  for (const file of [...changes.files, ...changes.ignored]) {
    const size = await sizeOf(file.path, changes);
    const kind = ignored.has(file) ? 'Ignored' : (KINDS[fileKind(file.path)] ?? 'Other');
    const total = remember(sizes, kind, () => ({ files: 0, added: 0, removed: 0 }));
    for (const key of ['files', 'added', 'removed'] as const) total[key] += size[key];
    const reason = riskOf(file.path) ?? riskOf(file.basePath ?? file.path);
    if (reason) riskyFiles.push({ ...size, path: file.path, reason });
  }

  // If the base's file is damaged, all of the change's waivers are new.
  const old = new Set((await readWaivers(base).catch(() => [])).map(({ digest }) => digest));
  const added = (await readWaivers(tree)).filter(({ digest }) => !old.has(digest));
  const { severity = {} } = policy.config;
  return {
    sizes: [...sizes].map(([kind, size]) => ({ kind, ...size })).sort((a, b) => b.added - a.added),
    riskyFiles,
    waivers: added.map(({ id, step, rule, file, reason }) => ({ id, step, rule, file, reason })),
    switchedOff: Object.keys(severity).filter((key) => severity[key] === 'off'),
    task: readTask(state),
  };
}

async function sizeOf(path: string, changes: ChangeSet): Promise<Size> {
  const hunks = await changes.hunks(path);
  const lines = (side: 'before' | 'after'): number => hunks.reduce((sum, hunk) => sum + hunk[side].count, 0);
  return { files: 1, added: lines('after'), removed: lines('before') };
}

function riskTest({ constraints }: Config): (path: string) => string | undefined {
  const risks = [
    ...(constraints?.risk ?? []).map(({ path }) => ({
      matches: globMatcher(path),
      reason: `in \`${[path].flat().join('`, `')}\``,
    })),
    { matches: globMatcher(GATE_FILES), reason: 'part of the gate' },
  ];
  return (path) => risks.find(({ matches }) => matches(path))?.reason;
}
