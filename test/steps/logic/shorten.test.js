import { shorten, shortenBoth } from '../../../lib/basics/shorten.ts';

test.each([
  [' two\n  lines ', 'two lines'],
  ['exactly 10', 'exactly 10'],
  ['one too long', 'one too l…'],
  ['overdue 📚📚', 'overdue …'],
])('%j is shortened to %j', (text, short) => expect(shorten(text, 10)).toBe(short));

test('the difference between two long texts stays in view', () => {
  const start = 'abcdefghijklmnop';
  expect(shortenBoth(`${start}1`, `${start}2`, 10)).toEqual(['…mnop1', '…mnop2']);
  expect(shortenBoth(`1${start}`, `2${start}`, 10)).toEqual(['1abcdefgh…', '2abcdefgh…']);
  expect(shortenBoth('abcdefgh1', 'abcdefgh2', 10)).toEqual(['abcdefgh1', 'abcdefgh2']);
});
