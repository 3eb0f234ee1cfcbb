import { tailOf } from '../../lib/basics/shorten.ts';

test('the tail of an output starts at a word, so that no half of a path is left', () => {
  const output = 'RUN /private/copy\nNo test files';

  expect(tailOf(output, output.length)).toBe(output);
  expect(tailOf(output, output.length - 4)).toBe('/private/copy\nNo test files');
  expect(tailOf(output, output.length - 5)).toBe('No test files');
  expect(tailOf('one-long-word', 4)).toBe('word');
});
