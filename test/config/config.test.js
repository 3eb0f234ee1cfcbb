import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { BUILT_IN_STEPS } from '../../lib/policy/config/built-in-steps.ts';
import { validateConfig } from '../../lib/policy/config/validate-config.ts';
import { decodeText } from '../../lib/basics/decode-text.ts';
import { withMarkers } from '../support/marker-steps.js';
import { createRepo, PACKAGE_ROOT } from '../support/repo.js';

const TEXT = '// Ours\n{\n  "ignore": ["généré/**",], /* and */\n  "mutation": { "maxMutants": 9 },\n}\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['a BOM', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['UTF-16', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 with no mark', utf16(TEXT)],
  ['big-endian UTF-16', utf16(`\uFEFF${TEXT}`).swap16()],
  ['a legacy code page in a comment', Buffer.concat([Buffer.from('// é\n', 'latin1'), Buffer.from(TEXT)])],
])('it loads the same with %s', (_, bytes) => {
  expect(validateConfig(decodeText(bytes))).toEqual({ ignore: ['généré/**'], mutation: { maxMutants: 9 } });
});

describe('a mistake gets its line and a fix', () => {
  function expectMistake(entry, problem) {
    const load = () => validateConfig(`{\r\n  // note\r\n  ${entry}\r\n}`);
    expect(load).toThrow(problem);
    expect(load).toThrow(/^verify.config.json, line 3: /);
  }

  test('a mistyped or misplaced key', () => {
    expectMistake('"mutaton": {}', /unknown key "mutaton". Did you mean "mutation"/);
    expectMistake('"tests": { "runer": "jest" }', /"tests.runer". Did you mean "runner"/);
    expectMistake('"commands": [{ "name": "a", "rnu": ["a"] }]', /"commands\[0\].rnu". Did you mean "run"/);
    expectMistake('"maxMutants": 9', /Did you mean "mutation.maxMutants"/);
  });

  test('a mistyped value', () => {
    expectMistake('"severity": { "rules": "warn" }', /Did you mean "warning"/);
    expectMistake('"severity": { "rules": "WARNING" }', /Did you mean "warning"/);
    expectMistake(
      '"scopes": { "core": { "path": "a", "dependsOn": ["cor"] } }',
      /"cor" is not defined. Did you mean "core"/,
    );
  });

  test('a command that could not run', () => {
    expectMistake('"commands": [{ "name": "a" }]', /"commands\[0\].run" is missing/);
    expectMistake('"commands": [{ "name": "a", "run": [""] }]', /must name a program/);
    expectMistake('"commands": [{ "name": "a", "run": ["sh", "-c", "ls {files}"] }]', /must be an argument of its own/);
    expectMistake('"commands": [{ "name": "a", "run": ["a"] }, { "name": "a", "run": ["b"] }]', /already named "a"/);
    expectMistake('"tests": { "runner": "command" }', /needs "command"/);
  });

  test('globs that would match something else than was meant', () => {
    expectMistake('"ignore": "dist"', /"ignore": expected array/);
    expectMistake('"ignore": ["src\\\\gen\\\\**"]', /"ignore\[0\]": write paths with forward slashes/);
    expectMistake('"ignore": ["!src"]', /every other file would be ignored/);
    expectMistake('"ignore": ["g\uFFFDn\uFFFDr\uFFFD"]', /not UTF-8/);
  });

  test('broken JSON', () => {
    expectMistake('"carry": [], "carry": []', /"carry" appears twice/);
    expectMistake('"carry": [] "ignore": []', /comma expected/);
    expectMistake('“carry”: []', /invalid symbol/);
  });

  test('a later format', () => {
    expectMistake('"version": 2', /"version": 1 only/);
  });
});

test('any text either loads or gets a remedy', () => {
  const key = fc.constantFrom('ignore', 'tests', 'severity', 'commands', 'boundaries', 'scopes', '__proto__');
  const texts = fc.oneof(fc.string(), fc.json(), fc.dictionary(key, fc.jsonValue()).map(JSON.stringify));
  const loadsOrExplains = (text) => {
    try {
      return typeof validateConfig(text) === 'object';
    } catch (error) {
      return error.name === 'VerifyError' && error.hint !== '';
    }
  };
  fc.assert(fc.property(texts, loadsOrExplains), { seed: 7, numRuns: 200 });
  expect(loadsOrExplains('['.repeat(100_000))).toBe(true);
});

test('a name that is no step is caught, and a change can correct or define it', () => {
  const repo = createRepo({ 'verify.config.json': { severity: { 'mutaton/survived': 'warning' } } });

  const inherited = repo.check('syntax').report;
  expect(inherited.error.message).toMatch(
    /line 3: "severity": there is no step named "mutaton". Did you mean "mutation"/,
  );

  const mistypedPlugin = repo.check('syntax', withMarkers({ waivers: { selfService: ['frist'] } })).report;
  expect(mistypedPlugin.error.message).toMatch(/Did you mean "first"/);

  const corrected = repo.check(
    'syntax',
    withMarkers({ severity: { 'first/marked': 'off', 'eslint/a/b': 'off' } }),
  ).report;
  expect(corrected.error).toBeUndefined();
  expect(corrected.steps.map(({ name }) => name)).toEqual(BUILT_IN_STEPS);
});

test('the JSON Schema accepts and refuses what the loader does', () => {
  const schema = JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'schema.json'), 'utf8'));
  const validate = new Ajv({ strict: false }).compile(schema);

  expect(validate({ $schema: 'x', ignore: ['a'] })).toBe(true);
  expect(validate({ mutaton: {} })).toBe(false);
  expect(validate({ severity: { rules: 'warn' } })).toBe(false);
});
