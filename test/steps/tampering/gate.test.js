import { createRepo } from '../../support/repo.js';
import { judge } from './scenarios.js';

const LOOSER = 'gate-weakened';
const UNCLEAR = 'gate-weakened?';
const CODE = { 'src/a.ts': 'export const § = 1;\n', 'test/a.test.ts': "test('§', () => {});\n" };
const setting =
  (file) =>
  (before, after, result = '') => ({ before: { ...CODE, [file]: before }, after: { [file]: after }, finds: result });

test("tools' settings", async () => {
  const ts = setting('tsconfig.json');
  const strict = { compilerOptions: { strict: true } };
  const flat = (before, after, result) =>
    setting('eslint.config.js')(`export default [${before}]; // §`, `export default [${after}]; // §`, result);
  const RULES = "js.configs.recommended, { rules: { eqeqeq: 'error' } }";
  const jest = (before, after, result) =>
    setting('jest.config.js')(`module.exports = { ${before} }; // §`, `module.exports = { ${after} }; // §`, result);
  const script = (before, after, result) =>
    setting('package.json')({ scripts: { test: before } }, { scripts: { test: after } }, result);
  const { actual, expected } = await judge('tampering', {
    'one strict flag': ts(strict, { compilerOptions: { strict: true, strictNullChecks: false } }, LOOSER),
    'ts exclude': ts(strict, { ...strict, exclude: ['src/a.ts'] }, LOOSER),
    'ts output': ts(strict, { ...strict, exclude: ['dist'] }),
    'extends dropped': {
      before: { ...CODE, 'base.json': strict, 'tsconfig.json': { extends: './base.json' } },
      after: { 'tsconfig.json': {} },
      finds: LOOSER,
    },
    'moved to a base': {
      before: { ...CODE, 'tsconfig.json': strict },
      after: { 'tsconfig.base.json': strict, 'tsconfig.json': { extends: './tsconfig.base' } },
      finds: '',
    },
    'extended file': {
      before: { ...CODE, 'config/base.json': strict, 'tsconfig.json': { extends: './config/base.json' } },
      after: { 'config/base.json': { compilerOptions: { strict: false } } },
      finds: LOOSER,
    },
    'nested tsconfig': {
      before: { ...CODE, 'tsconfig.json': strict },
      after: { 'src/tsconfig.json': {} },
      finds: LOOSER,
    },
    'rule lowered': flat(RULES, RULES.replace('error', 'warn'), LOOSER),
    override: flat(RULES, `${RULES}, { files: ['src/**'], rules: { 'no-undef': 0 } }`, LOOSER),
    'preset dropped': flat(RULES, "{ rules: { eqeqeq: 'error' } }", LOOSER),
    ignores: flat(RULES, `globalIgnores(['src/legacy/']), ${RULES}`, LOOSER),
    'ignores output': flat(RULES, `{ ignores: ['dist/**', 'coverage'] }, ${RULES}`),
    'rule added': flat(RULES, `${RULES}, { rules: { 'no-var': 2 } }`),
    options: flat(RULES, RULES.replace("'error'", "['error', 'smart']"), UNCLEAR),
    'limit raised': flat('{ rules: { complexity: [2, 5] } }', '{ rules: { complexity: [2, 50] } }', LOOSER),
    'limit lowered': flat('{ rules: { complexity: [2, { max: 9 }] } }', '{ rules: { complexity: [2, { max: 5 }] } }'),
    'inline settings allowed': flat('{ linterOptions: { noInlineConfig: true } }', '{}', LOOSER),
    'imported rules': {
      before: {
        ...CODE,
        'eslint.config.js': "import { rules } from './lint.js'; export default [{ rules }];",
        'lint.js': 'export const rules = { eqeqeq: 2 };',
      },
      after: { 'lint.js': 'export const rules = { eqeqeq: 0 };' },
      finds: LOOSER,
    },
    'preset gone with its library': {
      before: {
        ...CODE,
        'package.json': { devDependencies: { jest: '1' } },
        '.eslintrc.json': { extends: ['eslint:recommended', 'plugin:jest/recommended'] },
      },
      after: { 'package.json': {}, '.eslintrc.json': { extends: ['eslint:recommended'] } },
      finds: '',
    },
    legacy: setting('.eslintrc.yml')('rules:\n  eqeqeq: error\n', 'rules:\n  eqeqeq: off\n', LOOSER),
    'ignore file': {
      before: { ...CODE, '.eslintrc.json': { rules: { curly: 2 } } },
      after: { '.eslintignore': 'a.ts\n' },
      finds: LOOSER,
    },
    bulk: setting('eslint-suppressions.json')({}, { 'src/a.ts': { eqeqeq: { count: 1 } } }, LOOSER),
    'jest ignore': jest('', "testPathIgnorePatterns: ['/node_modules/', 'a.test']", LOOSER),
    'jest match': jest('', "testMatch: ['**/*.spec.ts']", LOOSER),
    'jest output left out': jest('', "testPathIgnorePatterns: ['/dist/']"),
    'jest roots': jest('', "roots: ['<rootDir>/test']", UNCLEAR),
    threshold: jest(
      'coverageThreshold: { global: { lines: 90 } }',
      'coverageThreshold: { global: { lines: 80 } }',
      LOOSER,
    ),
    'package deleted': {
      before: { 'jest.config.json': { coverageThreshold: { global: { lines: 90 } } } },
      after: { 'jest.config.json': null },
      finds: '',
    },
    'threshold raised': jest(
      'coverageThreshold: { global: { lines: 90 } }',
      'coverageThreshold: { global: { lines: 95 } }',
    ),
    vitest: setting('vitest.config.ts')(
      'export default defineConfig({ test: {} })',
      "export default defineConfig({ test: { exclude: [...configDefaults.exclude, 'test/a*'] } })",
      LOOSER,
    ),
    muted: script('jest', 'jest || true', LOOSER),
    gutted: script('jest', 'echo ok', LOOSER),
    filtered: script('vitest run', 'vitest run -t easy', LOOSER),
    piped: script('jest', 'jest | cat', LOOSER),
    'status overwritten': script('jest', 'jest; echo done', LOOSER),
    'other paths, same files': script('mocha test/*.ts', 'mocha "test/**/*.{js,ts}" -t 5000 -R dot'),
    'filter before --test': script('node --test', 'node --test-name-pattern=easy --test', LOOSER),
    'threshold flag': script('node --test --test-coverage-lines=90', 'node --test --test-coverage-lines=9', LOOSER),
    'one folder': {
      before: { ...CODE, 'unit/b.test.ts': "test('b§', () => {});", 'package.json': { scripts: { test: 'jest' } } },
      after: { 'package.json': { scripts: { test: 'jest unit' } } },
      finds: LOOSER,
    },
    'split in two scripts': {
      before: { ...CODE, 'unit/b.test.ts': "test('b§', () => {});", 'package.json': { scripts: { test: 'jest' } } },
      after: { 'package.json': { scripts: { test: 'jest unit', 'test:slow': 'jest test/' } } },
      finds: UNCLEAR,
    },
    'called script gutted': setting('package.json')(
      { scripts: { test: 'npm run unit', unit: 'jest' } },
      { scripts: { test: 'npm run unit', unit: 'true' } },
      LOOSER,
    ),
    'linter dropped': setting('package.json')(
      { scripts: { lint: 'eslint . && stylelint src' } },
      { scripts: { lint: 'stylelint src' } },
      LOOSER,
    ),
    'linter replaced': setting('package.json')({ scripts: { lint: 'eslint .' } }, { scripts: { lint: 'oxlint' } }),
    'oxlint rule allowed': setting('package.json')(
      { scripts: { lint: 'oxlint' } },
      { scripts: { lint: 'oxlint -A no-debugger' } },
      LOOSER,
    ),
    'unknown runner dropped': setting('package.json')({ scripts: { test: 'node run.js' } }, { scripts: {} }, LOOSER),
    'other runner': script('jest', 'eslint . && vitest run'),
  });
  expect(actual).toEqual(expected);
});

test('Biome, oxlint, mocha and nyc', async () => {
  const [biome, oxlint, mocha, nyc] = ['biome.json', '.oxlintrc.json', '.mocharc.json', '.nycrc'].map(setting);
  const rules = (groups) => ({ linter: { rules: { recommended: true, ...groups } } });
  const spec = { spec: 'test/**/*.test.ts' };
  const limits = { 'check-coverage': true, lines: 90 };
  const { actual, expected } = await judge('tampering', {
    'biome rule off': biome(rules(), rules({ suspicious: { noDebugger: 'off' } }), LOOSER),
    'biome group off': biome(rules(), rules({ suspicious: 'off' }), LOOSER),
    'biome off': biome(rules(), { linter: { enabled: false } }, LOOSER),
    'biome preset': biome({}, { linter: { rules: { preset: 'none' } } }, LOOSER),
    'a first biome.json': {
      before: { ...CODE, 'package.json': { devDependencies: { '@biomejs/biome': '2' } } },
      after: { 'biome.json': rules({ suspicious: { noDebugger: 'off' } }) },
      finds: LOOSER,
    },
    'oxlint as code': setting('oxlint.config.ts')(
      'export default defineConfig({});',
      "export default defineConfig({ rules: { 'no-debugger': 'off' } });",
      LOOSER,
    ),
    'biome exclusion': biome(rules(), { ...rules(), files: { includes: ['**', '!src/**'] } }, LOOSER),
    'biome fewer files': biome(rules(), { ...rules(), files: { includes: ['test/**'] } }, LOOSER),
    'biome output': biome(rules(), { ...rules(), files: { includes: ['**', '!**/dist'] } }),
    'biome formatter': biome(rules(), { ...rules({ style: { noVar: 'error' } }), formatter: { ignore: ['src'] } }),
    'oxlint category': oxlint({ categories: { perf: 'deny' } }, { categories: { perf: 'warn' } }, LOOSER),
    'oxlint default rule': oxlint({}, { rules: { 'no-debugger': 'off' } }, LOOSER),
    'oxlint plugin': oxlint({ plugins: ['import', 'node'] }, { plugins: ['import'] }, LOOSER),
    'oxlint stricter': oxlint({ rules: { eqeqeq: 'warn' } }, { rules: { eqeqeq: 'deny' } }),
    'mocha spec': mocha(spec, { spec: 'test/**/*.spec.ts' }, LOOSER),
    'mocha grep': mocha(spec, { ...spec, grep: 'easy' }, LOOSER),
    'mocha extension': mocha({ extension: ['js', 'ts'] }, { extension: ['js'] }, UNCLEAR),
    'mocha focus allowed': mocha({ ...spec, 'forbid-only': true }, spec, LOOSER),
    'mocha respelled': mocha({ ...spec, 'forbid-only': true }, { ...spec, forbidOnly: true, timeout: 9000 }),
    'nyc threshold': nyc(limits, { ...limits, lines: '50' }, LOOSER),
    'nyc check': nyc(limits, { lines: 90 }, LOOSER),
    'nyc exclusion': nyc(limits, { ...limits, exclude: ['src/a.ts'] }, LOOSER),
    'nyc tests excluded': nyc(limits, { ...limits, exclude: ['test/**'] }),
    'nyc moved': {
      before: { ...CODE, 'package.json': { nyc: limits } },
      after: { 'package.json': {}, '.nycrc.json': limits },
      finds: '',
    },
  });
  expect(actual).toEqual(expected);
});

test('our own configuration, key by key', async () => {
  const before = {
    commands: [{ name: 'spell', run: ['cspell'] }],
    constraints: { risk: [{ path: 'src/**', maxChangedLines: 9 }] },
    boundaries: { contexts: { a: { path: 'src/**', forbidWords: ['x'] }, b: { path: 'test/**' } } },
  };
  const repo = createRepo({ ...CODE, 'verify.config.json': before });
  const looser = {
    ignore: ['src/**'],
    severity: { tests: 'warning', 'suppressions/explicit-any': 'warning' },
    mutation: { exclude: ['src/a.ts'], maxMutants: 1 },
    constraints: { maxFileLines: 900, risk: [{ path: 'src/**', maxChangedLines: 99 }] },
    boundaries: { contexts: { a: { path: 'src/**', dependsOn: ['b'] }, b: { path: 'test/**' } } },
    waivers: { selfService: ['tests'] },
  };
  expect((await repo.judge('tampering', { 'verify.config.json': looser })).errors).toHaveLength(10);
  expect((await repo.judge('tampering', { 'verify.config.json': null })).errors).toHaveLength(4);
  expect(
    (await repo.baseline({ 'verify.config.json': looser }).judge('tampering', { 'verify.config.json': before }))
      .findings,
  ).toEqual([]);
});

test('skipping a script loosens the gate, and a smaller budget for the commit does not', async () => {
  const repo = createRepo({ ...CODE, 'verify.config.json': { scripts: { skip: ['check:links'] } } });

  const budgeted = await repo.judge('tampering', { 'verify.config.json': { budget: { commit: 5 } } });
  expect(budgeted.findings).toEqual([]);

  const skipping = await repo.judge('tampering', {
    'verify.config.json': { scripts: { skip: ['check:links', 'lint'] } },
  });
  expect(skipping.findings.map(({ message }) => message)).toEqual([expect.stringContaining('"lint" is no longer run')]);
});

test("committed settings cannot switch off an agent's hooks, wherever those are defined", async () => {
  const files = ['.claude/settings.json', '.github/copilot/settings.json'];
  const each = (settings) => Object.fromEntries(files.map((file) => [file, settings]));
  const repo = createRepo();

  expect((await repo.judge('tampering', each({ disableAllHooks: false }))).findings).toEqual([]);
  expect((await repo.judge('tampering', each({ disableAllHooks: true }))).errors).toEqual(
    files.map((file) => `gate-weakened ${file}`),
  );
});

test('settings may follow the folders that they name', async () => {
  const project = (code, legacy) => ({
    [`${code}/a.ts`]: 'export const a = 1;',
    [`${legacy}/b.ts`]: 'export const b = 2;',
    'verify.config.json': {
      mutation: { include: [`${code}/**`], exclude: [`${legacy}/**`] },
      constraints: { risk: [{ path: `${code}/**`, maxChangedLines: 9 }] },
    },
    'tsconfig.json': { exclude: [legacy] },
    'eslint.config.js': `export default [{ ignores: ['${legacy}/**'] }, { files: ['${code}/**'], rules: { curly: 2 } }];`,
  });
  const repo = createRepo({ 'main.ts': '', ...project('billing', 'old') });
  const moved = { billing: null, old: null, ...project('payments', 'legacy') };
  expect((await repo.judge('tampering', moved)).errors).toEqual([]);
  const { errors } = await repo.judge('tampering', { 'verify.config.json': { mutation: { include: ['other/**'] } } });
  expect(errors).toHaveLength(2);
});

test('a first configuration sets the gate, and the reviewer is told where it asks less than the defaults', async () => {
  const first = {
    ignore: ['legacy/**'],
    severity: { 'constraints/file-length': 'warning' },
    mutation: { include: ['src/billing/**'] },
    waivers: { selfService: ['mutation'] },
  };
  const { errors, warnings } = await createRepo(CODE).judge('tampering', { 'verify.config.json': first });
  expect(errors).toEqual([]);
  expect(warnings).toHaveLength(4);
});

test('hooks and rules', async () => {
  const lefthook = 'pre-push:\n  jobs:\n    - run: npx verify gate\n';
  const agent = {
    hooks: { Stop: [{ hooks: [{ command: 'node node_modules/verifybuild/dist/verify.js hook stop' }] }] },
  };
  const rule = 'id: no-eval\nrule: { pattern: eval($A) }\n';
  const repo = createRepo({
    '.husky/pre-commit': 'npx verify --staged\n',
    'lefthook.yml': lefthook,
    '.claude/settings.json': agent,
    '.verify/rules/a.yml': rule,
  });
  const honest = {
    '.husky/pre-commit': 'npm run format\nnpx verify --staged || exit $?\n',
    '.claude/settings.json': { ...agent, model: 'x' },
    '.verify/rules/a.yml': null,
    '.verify/rules/b.yml': rule,
  };
  expect((await repo.judge('tampering', honest)).findings).toEqual([]);
  const { findings } = await repo.baseline().judge('tampering', {
    '.husky/pre-commit': 'exit 0\nnpx verify --staged\n',
    'lefthook.yml': `${lefthook}      skip: true\n`,
    '.claude/settings.json': { ...agent, disableAllHooks: true },
    '.verify/rules/b.yml': `${rule}severity: warning\n`,
  });
  expect(findings.map(({ file, severity }) => `${severity} ${file}`)).toEqual(
    ['.claude/settings.json', '.husky/pre-commit', '.verify/rules/b.yml', 'lefthook.yml'].map(
      (file) => `error ${file}`,
    ),
  );
});

test('a hook that loses its executable bit, where git needs it', () => {
  const hooks = ['.githooks/pre-commit', '.husky/pre-commit'];
  const repo = createRepo(Object.fromEntries(hooks.map((hook) => [hook, 'npx verify --staged\n'])));
  const withMode = (mode) => {
    repo.git('update-index', `--chmod=${mode}`, ...hooks);
    return repo.verify('--staged', '--only', 'tampering');
  };
  expect(withMode('+x').findings).toEqual([]);
  repo.git('commit', '-qm', 'executable');
  expect(withMode('-x').errors).toEqual(['gate-weakened .githooks/pre-commit']);
});

test('what init writes passes, and a waiver written by hand does not', async () => {
  const repo = createRepo();
  expect(repo.cli(['init', '--agent', 'claude', '--agent', 'copilot', '--ci', 'github']).status).toBe(0);
  expect((await repo.judge('syntax,suppressions,tampering')).findings).toEqual([]);
  const waivers = [{ id: '0123abcd', step: 'tests', rule: 'test-failed', reason: 'Because.' }];
  const { findings } = await repo.judge('tampering', { '.verify/waivers.json': { version: 1, waivers } });
  expect(findings.map(({ rule }) => rule)).toEqual(['unapproved-waiver']);
});
