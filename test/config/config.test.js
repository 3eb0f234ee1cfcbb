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

test.each([
  ['"mutaton": {}', /unknown key "mutaton". Did you mean "mutation"/],
  ['"tests": { "runer": "jest" }', /"tests.runer". Did you mean "runner"/],
  ['"commands": [{ "name": "a", "rnu": ["a"] }]', /"commands\[0\].rnu". Did you mean "run"/],
  ['"commands": [{ "name": "a" }]', /"commands\[0\].run" is missing/],
  ['"commands": [{ "name": "a", "run": ["a"] }, { "name": "a", "run": ["b"] }]', /already named "a"/],
  ['"severity": { "rules": "warn" }', /Did you mean "warning"/],
  ['"severity": { "rules": "WARNING" }', /Did you mean "warning"/],
  ['"ignore": "dist"', /"ignore": expected array/],
  ['"tests": { "runner": "command" }', /needs "command"/],
  ['"scopes": { "core": { "path": "a", "dependsOn": ["cor"] } }', /"cor" is not defined. Did you mean "core"/],
  ['"maxMutants": 9', /Did you mean "mutation.maxMutants"/],
  ['"ignore": ["src\\\\gen\\\\**"]', /"ignore\[0\]": write paths with forward slashes/],
  ['"ignore": ["!src"]', /every other file would be ignored/],
  ['"commands": [{ "name": "a", "run": ["sh", "-c", "ls {files}"] }]', /must be an argument of its own/],
  ['"commands": [{ "name": "a", "run": [""] }]', /must name a program/],
  ['"version": 2', /"version": 1 only/],
  ['"carry": [], "carry": []', /"carry" appears twice/],
  ['"carry": [] "ignore": []', /comma expected/],
  ['\u00A0\u00A0"carry": []', /no-break space/],
  ['"carry":\u00A0[]', /no-break space/],
  ['“carry”: []', /invalid symbol/],
  ['"ignore": ["g\uFFFDn\uFFFDr\uFFFD"]', /not UTF-8/],
])('%s gets its line and a fix', (entry, problem) => {
  const load = () => validateConfig(`{\r\n  // note\r\n  ${entry}\r\n}`);
  expect(load).toThrow(problem);
  expect(load).toThrow(/^verify.config.json, line 3: /);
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
  const run = (files) => repo.check('syntax', files).report;
  expect(run({}).error.message).toMatch(
    /line 3: "severity": there is no step named "mutaton". Did you mean "mutation"/,
  );
  expect(run(withMarkers({ waivers: { selfService: ['frist'] } })).error.message).toMatch(/Did you mean "first"/);
  const { error, steps } = run(withMarkers({ severity: { 'first/marked': 'off', 'eslint/a/b': 'off' } }));
  expect([error, steps.map(({ name }) => name)]).toEqual([undefined, BUILT_IN_STEPS]);
});

test('the JSON Schema accepts and refuses what the loader does', () => {
  const schema = JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'schema.json'), 'utf8'));
  const validate = new Ajv({ strict: false }).compile(schema);
  const samples = [{ $schema: 'x', ignore: ['a'] }, { mutaton: {} }, { severity: { rules: 'warn' } }];
  expect(samples.map((sample) => validate(sample))).toEqual([true, false, false]);
});
