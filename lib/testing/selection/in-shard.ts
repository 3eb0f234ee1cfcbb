import { createHash } from 'node:crypto';
import type { Shard } from '../../step-context.js';

/** Whether a piece of work belongs to this shard. It depends on the key alone, so all shards agree. */
export function inShard(shard: Shard | undefined, key: string): boolean {
  return !shard || createHash('sha1').update(key).digest().readUInt32BE() % shard.count === shard.index - 1;
}
