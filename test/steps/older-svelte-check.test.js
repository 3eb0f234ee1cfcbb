import { createRequire } from 'node:module';
import { manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const PROGRAM = createRequire(import.meta.url).resolve('svelte-check');

/** Today's program behind the command line of version 2, which prints for people if it does not know a format. */
const VERSION_2 = {
  'node_modules/svelte-check/package.json': { name: 'svelte-check', version: '2.8.0', bin: 'bin.js' },
  'node_modules/svelte-check/bin.js': `process.argv = process.argv.map((arg) => arg.replace('machine-verbose', 'human'));
require(${JSON.stringify(PROGRAM)});\n`,
};

test('a svelte-check that has only the plain machine format blocks a new error, and not an old one', () => {
  const fee = (markup) =>
    `<script lang="ts">\n  export let total: number;\n</script>\n\n<p>{total.trim()}</p>\n${markup}`;
  const repo = createRepo({
    'package.json': manifest({ type: 'module', scripts: { check: 'svelte-check' } }),
    'svelte.config.js': 'export default {};\n',
    'tsconfig.json': tsconfig({ verbatimModuleSyntax: true, lib: ['es2022', 'dom'] }),
    'src/Fee.svelte': fee(''),
  }).use('svelte');
  repo.write(VERSION_2);

  const outcome = repo.check('types', { 'src/Fee.svelte': fee('<p>{total.toUpperCase()}</p>\n<img src="a.png" />\n') });

  expect(outcome.step('types').findings).toMatchObject([
    { file: 'src/Fee.svelte', line: 6, column: 11, message: "Property 'toUpperCase' does not exist on type 'number'." },
  ]);
});
