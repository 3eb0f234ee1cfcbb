import { setImmediate } from 'node:timers/promises';
import { Limiter } from '../../lib/basics/limiter.ts';

test('jobs start in order as places come free, also after a failure', async () => {
  const limiter = new Limiter(2);
  const running = new Map();
  const outcomes = [];
  const add = (name) =>
    limiter
      .use(() => new Promise((resolve, reject) => running.set(name, { resolve, reject })))
      .then(
        (value) => outcomes.push(value),
        (error) => outcomes.push(error.message),
      );
  const startedAfter = async (action) => {
    action();
    await setImmediate();
    return [...running.keys()].join('');
  };

  expect(await startedAfter(() => [...'abcd'].forEach(add))).toBe('ab');
  expect(await startedAfter(() => running.get('a').reject(new Error('broken')))).toBe('abc');
  expect(await startedAfter(() => running.get('b').resolve('done'))).toBe('abcd');
  expect(await startedAfter(() => running.get('c').resolve('done'))).toBe('abcd');
  expect(await startedAfter(() => [...'ef'].forEach(add))).toBe('abcde');
  expect(outcomes).toEqual(['broken', 'done', 'done']);
});
