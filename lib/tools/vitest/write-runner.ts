import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { hash } from '../../basics/hash.js';

/** One of our modules, which exports `extend(Base, setup, sandbox)`. */
export interface RunnerExtension {
  module: string;
  setup: unknown;
}

export interface Sandbox {
  /** The tests' global object, which in a vm pool is not that of our modules. */
  global: object;
  /** What it takes to run a further file under vitest 3, which has copied its list of files by then. */
  again?: {
    startTests(files: { filepath: string }[], runner: object): Promise<unknown>;
    vi: Record<'resetModules' | 'resetConfig' | 'restoreAllMocks', () => unknown>;
  };
}

/** Writes a module for vitest's `runner` option into `dir`. It extends the project's `own` runner, or else vitest's. */
export function writeRunner(
  { module, setup }: RunnerExtension,
  vitestDir: string,
  own: string | undefined,
  dir: string,
): string {
  const { version } = JSON.parse(fs.readFileSync(path.join(vitestDir, 'package.json'), 'utf8')) as { version: string };
  const quoted = (...parts: string[]): string => JSON.stringify(path.join(...parts).replaceAll('\\', '/'));
  const builtIn = /^(?:[0-3]|4\.0)\./.test(version)
    ? `import { VitestTestRunner as Base } from ${quoted(vitestDir, 'dist/runners.js')};`
    : `import { TestRunner as Base } from ${quoted(vitestDir, 'dist/index.js')};`;
  const again = (): string[] => [
    `import { startTests } from ${quoted(createRequire(path.join(vitestDir, 'index.js')).resolve('@vitest/runner'))};`,
    `import { vi } from ${quoted(vitestDir, 'dist/index.js')};`,
    'const again = { startTests, vi };',
  ];
  const text = [
    own ? `import Base from ${quoted(own)};` : builtIn,
    ...(version.startsWith('3.') ? again() : ['const again = undefined;']),
    `const { extend } = process.getBuiltinModule('module').createRequire(${quoted(module)})(${quoted(module)});`,
    `export default extend(Base, ${JSON.stringify(setup)}, { global: globalThis, again });`,
  ].join('\n');
  const file = path.join(dir, `runner-${hash(text)}.js`);
  if (!fs.existsSync(file)) fs.writeFileSync(file, text);
  return file.replaceAll('\\', '/');
}
