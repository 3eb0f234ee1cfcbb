import Module from 'node:module';
import path from 'node:path';
import type TS from 'typescript';

interface Compiling {
  exports: unknown;
  _compile(this: Compiling, code: string, file: string): unknown;
}

/**
 * TypeScript's API, taught to read components. vue-tsc patches the text of the compiler that it is given and runs it,
 * so it is given the API in place of the command line, and the module that it makes is caught.
 */
export function loadVueCompiler(vueTscDir: string): typeof TS {
  const require = Module.createRequire(path.join(vueTscDir, 'package.json'));
  const api = require.resolve('typescript/lib/typescript.js');
  const { run } = require(vueTscDir) as { run(compiler: string): void };
  const prototype = Module.prototype as unknown as Compiling;
  const { _compile } = prototype;
  const caught: Compiling[] = [];
  prototype._compile = function (code, file, ...rest) {
    if (file === api && code.includes('proxyCreateProgram')) caught.push(this);
    return _compile.call(this, code, file, ...rest);
  };
  try {
    run(api);
  } finally {
    prototype._compile = _compile;
  }
  if (!caught[0]) throw new Error('vue-tsc did not patch the compiler.');
  return caught[0].exports as typeof TS;
}
