import { globMatcher } from '../lib/basics/glob-matcher.js';
import type { Snapshot } from '../lib/change/types.js';
import { parseConfig } from '../lib/policy/config/parse-config.js';
import { CONFIG_FILE, type Config } from '../lib/policy/config/types.js';
import { withJudgement } from '../lib/running/open-judgement.js';

/** The working tree under its own configuration, committed or not. */
export interface WorkingTree {
  root: string;
  tree: Snapshot;
  config: Config;
  /** All but those in `ignore`. */
  files: string[];
}

export function withWorkingTree<T>(work: (here: WorkingTree) => Promise<T>): Promise<T> {
  return withJudgement({}, async ({ tree, repository }) => {
    const config = await parseConfig((await tree.read(CONFIG_FILE)) ?? '{}');
    const isIgnored = globMatcher(config.ignore ?? []);
    const files = [...(await tree.files()).keys()].filter((file) => !isIgnored(file));
    return work({ root: repository.root, tree, config, files });
  });
}
