// Asks mocha's own loader for its options and test files. No test or set-up file is loaded.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { MochaOptions } from './protocol.js';

type CollectFiles = (options: object) => string[] | { files: string[] };

export function readOptions(mochaDir: string, args: string[]): MochaOptions {
  const load = (name: string): unknown => {
    const file = path.join(mochaDir, 'lib', 'cli', name);
    return createRequire(import.meta.url)(fs.existsSync(`${file}.cjs`) ? `${file}.cjs` : file);
  };
  const { loadOptions } = load('options') as { loadOptions(args: string[]): Record<string, unknown> };
  const options = loadOptions(args);
  const list = (name: string): string[] => [options[name] ?? []].flat().map(String);
  const patterns = [...list('_'), ...list('spec')];
  const specs = collect(load('collect-files') as CollectFiles, {
    spec: patterns.length > 0 ? patterns : ['test'],
    extension: list('extension').flatMap((each) => each.split(/ *, */)),
    ignore: list('ignore'),
    file: list('file'),
    recursive: options.recursive,
    sort: options.sort,
  });
  const nodePreloads = list('node-option').flatMap((each) => /^(?:import|require|loader)=(.*)/.exec(each)?.[1] ?? []);
  return {
    specs: [...new Set(specs)],
    first: specs.slice(0, list('file').length),
    preloads: [...list('require'), ...list('import'), ...nodePreloads],
    needsWholeRun: Boolean(options.delay || options['pass-on-failing-test-suite']),
  };
}

/** Mocha ends the process when it finds no file. */
function collect(collectFiles: CollectFiles, options: object): string[] {
  const { exit } = process;
  process.exit = () => undefined as never;
  try {
    const found = collectFiles(options);
    return Array.isArray(found) ? found : found.files;
  } finally {
    process.exit = exit;
  }
}
