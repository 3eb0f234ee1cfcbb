import { inShard } from '../../../lib/testing/selection/in-shard.ts';

test('each key is in exactly one shard, and every shard gets some', () => {
  const keys = Array.from({ length: 30 }, (_, number) => `test/${number}.test.js`);
  const shards = [1, 2, 3].map((index) => keys.filter((key) => inShard({ index, count: 3 }, key)));
  expect(shards.flat().sort()).toEqual(keys.toSorted());
  expect(shards.map(({ length }) => length > 0)).toEqual([true, true, true]);
  expect(inShard(undefined, 'any')).toBe(true);
});
