import type { Snapshot } from '../../lib/change/types.js';
import { parseConfig } from '../../lib/policy/config/parse-config.js';
import { CONFIG_FILE, type Config } from '../../lib/policy/config/types.js';
import { openJudgement } from '../../lib/running/open-judgement.js';
import { loadRules } from '../../steps/rules/project/check-project.js';
import type { ProjectRule } from '../../steps/rules/project/parse-rules.js';

/** The working tree with its own rules and configuration, committed or not. */
export interface Project {
  root: string;
  tree: Snapshot;
  config: Config;
  rules: ProjectRule[];
}

export async function withProject<T>(work: (project: Project) => T | Promise<T>): Promise<T> {
  const judgement = await openJudgement({});
  try {
    const { tree, repository } = judgement;
    const config = await parseConfig((await tree.read(CONFIG_FILE)) ?? '{}');
    return await work({ root: repository.root, tree, config, rules: await loadRules(tree) });
  } finally {
    await judgement.close();
  }
}
