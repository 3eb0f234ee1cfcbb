import { hash } from '../../basics/hash.js';
import type { Problem } from '../../change/new-problems.js';
import { withoutScriptEnv } from '../../project/checks/script-env.js';
import { ResultCache } from '../../running/state/result-cache.js';
import type { TypeRun } from './types.js';

type Subject = Pick<TypeRun, 'context' | 'snapshot' | 'check' | 'config' | 'flags'>;

/** What has been found in one project of one tree. */
export interface KnownProblems {
  problems: Problem[];
  /** Other files were not checked. */
  only?: readonly string[];
}

/** They are kept by the id of the tree, so that the one being judged needs no check when it has become the base. */
export async function rememberProblems(subject: Subject, { problems, only }: KnownProblems): Promise<void> {
  if (!subject.context.cache) return;
  const [store, key] = await placeOf(subject);
  store.set(key, { problems, only });
  store.trim();
}

export async function recallProblems(subject: Subject): Promise<KnownProblems | undefined> {
  if (!subject.context.cache) return undefined;
  const [store, key] = await placeOf(subject);
  return store.get<KnownProblems>(key);
}

async function placeOf({ context, snapshot, check, config, flags }: Subject): Promise<[ResultCache, string]> {
  const how = [check.adapter, check.dir, withoutScriptEnv(check.env), config, flags];
  return [
    new ResultCache(await context.cacheDir('type-errors')),
    hash(snapshot.id, how, await context.toolsFingerprint()),
  ];
}
