import fs from 'node:fs';
import path from 'node:path';
import { transformSync } from '@swc/core';
import jsonc from 'jsonc-parser';
import { marked } from 'marked';
import { configSchema } from '../../lib/policy/config/schema.ts';
import { validateConfig } from '../../lib/policy/config/validate-config.ts';
import { createRepo, PACKAGE_ROOT } from '../support/repo.js';

const read = (page) => fs.readFileSync(path.join(PACKAGE_ROOT, page), 'utf8');
const pages = ['README.md', ...fs.readdirSync(path.join(PACKAGE_ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && fs.existsSync(path.join(PACKAGE_ROOT, page)),
);

function tokensOf(type) {
  return pages.flatMap((page) => {
    const tokens = [];
    marked.walkTokens(marked.lexer(read(page)), (token) => token.type === type && tokens.push(token));
    return tokens.map((token, index) => ({ ...token, page, name: `${page}, block ${index + 1}` }));
  });
}

const blocks = tokensOf('code');
const CONFIG_KEYS = Object.keys(configSchema.shape).filter((key) => key !== 'version' && key !== '$schema');
/** A package.json has `scripts` too. */
const isOwnKey = (key, value) => key in value && (key !== 'scripts' || 'skip' in value.scripts);

// JSON is taken for a configuration if any of its keys is one of ours, so a typo beside it is caught.
const configs = blocks
  .filter(({ lang }) => /^jsonc?$/.test(lang))
  .map((block) => ({ ...block, text: block.text.startsWith('"') ? `{${block.text}\n}` : block.text }))
  .filter(({ text }) => CONFIG_KEYS.some((key) => isOwnKey(key, Object(jsonc.parse(text)))));
const programs = blocks.filter(({ lang, text }) => /^(?:ts|js)$/.test(lang) && text.includes("from 'verifybuild'"));

test.each(configs)('the configuration in $name loads', ({ text }) => {
  expect(Object.keys(validateConfig(text))).not.toEqual([]);
});

test.each(programs)('the program in $name runs', ({ lang, text }) => {
  const isPlugin = text.includes('export default');
  const repo = createRepo(
    isPlugin
      ? { [`example.${lang}`]: text, 'verify.config.json': { plugins: [`./example.${lang}`] } }
      : { 'example.mjs': transformSync(text, { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }).code },
  ).stage({ 'src/later.js': '// TODO\n' });
  const { status, stdout, stderr } = isPlugin ? repo.cli(['--staged']) : repo.run(process.execPath, ['example.mjs']);
  expect([stderr.replace(/^verify: still running.*\n/gm, ''), status]).toEqual([
    '',
    stdout.includes('"ok":false') ? 1 : 0,
  ]);
});

test('every key of the configuration and every export of the library is in the manual', () => {
  const names = createRepo().run(process.execPath, [
    '-e',
    "import('verifybuild').then((m) => console.log(...Object.keys(m)))",
  ]);
  const missing = (words, page) => words.filter((word) => !read(page).includes(word));
  expect(missing(names.stdout.trim().split(' '), 'docs/writing-a-step.md')).toEqual([]);
  expect(missing(CONFIG_KEYS, 'docs/configuration.md')).toEqual([]);
});
