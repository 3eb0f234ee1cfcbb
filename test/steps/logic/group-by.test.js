import { groupBy } from '../../../lib/basics/group-by.ts';

test('groups keep the order in which their keys and values came', () => {
  expect([...groupBy(['bb', 'a', 'cc'], ({ length }) => length)]).toEqual([
    [2, ['bb', 'cc']],
    [1, ['a']],
  ]);
});
