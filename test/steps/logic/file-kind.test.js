import { fileKind } from '../../../lib/source/file-kind.ts';

test('among sources, a folder called fixtures or specs holds source', () => {
  expect(fileKind('src/app/fixtures/route.ts')).toBe('source');
  expect(fileKind('app/products/specs/page.tsx')).toBe('source');
  expect(fileKind('packages/fixtures/index.ts')).toBe('source');
  expect(fileKind('src/routes/fixtures/+page.svelte')).toBe('other');
});

test('tests and their data there are still known for what they are', () => {
  expect(fileKind('src/specs/table.spec.ts')).toBe('test');
  expect(fileKind('src/fixtures/table.json')).toBe('test-support');
  expect(fileKind('src/__fixtures__/table.ts')).toBe('test-support');
  expect(fileKind('src/test/fixtures/table.ts')).toBe('test-support');
  expect(fileKind('packages/league/fixtures/table.ts')).toBe('test-support');
  expect(fileKind('specs/table.js')).toBe('test');
});
