import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { readTscArguments } from '../../../lib/tools/type-checking/read-arguments.ts';
import { readTsconfig } from '../../../lib/tools/type-checking/read-tsconfig.ts';

const FILES = ['a.ts', 'src/a.ts', 'src/a.spec.ts', 'src/deep/b.ts', 'src/.cache/c.ts', 'test/a.spec.ts', '.gen/d.ts'];
const GLOBS = ['.', 'src', 'src/*', 'src/**/*', '**/*.spec.ts', '*.ts', '.gen', 'src/?.ts', 'src/deep/', '*/deep'];

test('a tsconfig lists the files that TypeScript finds for it', () => {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'verify-test-')));
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    fs.writeFileSync(path.join(dir, file), text);
  };
  for (const file of FILES) write(file, '');
  const lists = (prefix) => {
    const some = (entries) => fc.subarray(entries, { maxLength: 2 }).map((all) => all.map((entry) => prefix + entry));
    return fc.record({ files: some(FILES), include: some(GLOBS), exclude: some(GLOBS) }, { requiredKeys: [] });
  };
  const agrees = (own, inherited) => {
    write('config/base.json', JSON.stringify(inherited));
    write('tsconfig.json', JSON.stringify({ extends: './config/base', ...own }));
    const { fileNames } = ts.getParsedCommandLineOfConfigFile(path.join(dir, 'tsconfig.json'), {}, ts.sys);
    const found = FILES.filter((file) => fileNames.some((name) => path.resolve(name) === path.join(dir, file)));
    expect(FILES.filter(readTsconfig(dir, 'tsconfig.json').lists)).toEqual(found);
  };
  try {
    fc.assert(fc.property(lists(''), fc.oneof(lists('../'), lists('${configDir}/')), agrees), { seed: 1 });
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
});

describe('the arguments of tsc', () => {
  const read = (line) => readTscArguments({ dir: 'app', args: line.split(' ') }, (file) => !file.includes('absent'));

  test('compiler options are handed on, and those for display are not', () => {
    expect(read('--pretty false --strict -p ../web --lib es2022,dom')).toEqual({
      configs: ['web/tsconfig.json'],
      flags: ['--strict', '--lib', 'es2022,dom'],
      followsReferences: false,
    });
    expect(read('-b --force . --noEmit tsconfig.spec.json')).toEqual({
      configs: ['app/tsconfig.json', 'app/tsconfig.spec.json'],
      flags: ['--noEmit'],
      followsReferences: true,
    });
  });

  test.each([
    ['--noEmit src/a.ts', 'it names the file src/a.ts in place of a tsconfig'],
    ['-b --clean', 'it has the argument --clean'],
    ['@options.txt', 'it has the argument @options.txt'],
    ['-p absent.json', 'app/absent.json is not in the repository'],
  ])('`tsc %s` is left to run as written', (line, reason) => expect(read(line)).toBe(reason));
});
