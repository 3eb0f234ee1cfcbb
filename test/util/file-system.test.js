import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { beforeFileCall } from '../../lib/basics/before-call.ts';
import { isFile, isFolder, lstat, readFolder, readRecord, statsOf } from '../../lib/basics/file-system.ts';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'verify-test-'));
const at = (name) => path.join(dir, name);
fs.mkdirSync(at('folder'));
fs.writeFileSync(at('folder/whole.json'), '{ "days": 14 }');
fs.writeFileSync(at('torn.json'), '{ "da');
fs.symlinkSync(at('folder'), at('link'), 'junction');
afterAll(() => fs.rmSync(dir, { recursive: true }));

test('files and folders are told apart, through a link too', () => {
  expect(isFile(at('link/whole.json'))).toBe(true);
  expect(isFolder(at('link/whole.json'))).toBe(false);
  expect(isFolder(at('link'))).toBe(true);
  expect(isFile(at('link'))).toBe(false);
  expect(lstat(at('link')).isSymbolicLink()).toBe(true);
  expect(readFolder(at('link')).map(({ name }) => name)).toEqual(['whole.json']);
});

test.each(['missing', 'torn.json/below-a-file'])('there is nothing at %s, and asking does not throw', (name) => {
  expect(statsOf(at(name))).toBeUndefined();
  expect(lstat(at(name))).toBeUndefined();
  expect(isFile(at(name))).toBe(false);
  expect(isFolder(at(name))).toBe(false);
  expect(readFolder(at(name))).toEqual([]);
  expect(readRecord(at(name))).toBeUndefined();
});

test('a record is read only if it is whole', () => {
  expect(readRecord(at('folder/whole.json'))).toEqual({ days: 14 });
  expect(readRecord(at('torn.json'))).toBeUndefined();
});

test('a watched function of fs is noticed in each of its forms', async () => {
  const asked = [];
  beforeFileCall(['statfs'], ([target]) => asked.push(path.basename(target)));

  fs.statfsSync(at('folder'));
  await fs.promises.statfs(at('link'));
  await new Promise((resolve) => fs.statfs(at('torn.json'), resolve));

  expect(asked).toEqual(['folder', 'link', 'torn.json']);
});
