import fc from 'fast-check';
import { findPackages } from '../../lib/project/find-packages.ts';
import { expandGlob } from '../../lib/project/checks/expand-glob.ts';
import { readChecks } from '../../lib/project/checks/read-checks.ts';
import { splitScript } from '../../lib/project/checks/split-script.ts';

/** An adapter that knows one program, and none of its flags that start with --odd. */
const adapter = (name, kind) => ({
  name,
  kind,
  step: name,
  recognises: ({ program }) => program === name,
  objection: ({ args }) => args.find((arg) => arg.startsWith('--odd')),
});
const ADAPTERS = [adapter('eslint', 'lint'), adapter('tsc', 'types'), adapter('jest', 'tests')];

/** The checks of a tree that holds these files. Manifests are given as objects. */
function checksOf(files, skip) {
  const tree = {
    files: async () => new Map(Object.keys(files).map((file) => [file, 'id'])),
    read: async (file) => (files[file] === undefined ? undefined : JSON.stringify(files[file])),
    packages: () => findPackages(tree),
  };
  return readChecks(tree, ADAPTERS, skip);
}

const read = (scripts, files = {}) => checksOf({ 'package.json': { name: 'shop', scripts }, ...files });
const brief = (checks) => checks.map(({ dir, kind, text }) => `${dir && `${dir}: `}${kind} ${text}`);
const listed = async (...project) => brief(await read(...project));

describe('one command', () => {
  const testCheck = async (test) => (await read({ test, unit: 'jest -i' }))[0];

  test.each([
    ['TZ=UTC npx jest -c "a b.js" 2>&1', { args: ['-c', 'a b.js'], env: { TZ: 'UTC' } }],
    ['export A=1 && cross-env B=$A ./node_modules/.bin/jest', { args: [], env: { A: '1', B: '1' } }],
    ['node --trace-warnings node_modules/jest/bin/jest.js -i', { nodeArgs: ['--trace-warnings'], args: ['-i'] }],
    ['pnpm exec jest $NOT_SET_ANYWHERE', { args: [] }],
    ['yarn run jest -i', { args: ['-i'] }],
    ['c8 --reporter text jest', { args: [], measuredBy: 'c8' }],
    ['nyc --check-coverage npm run unit', { measuredBy: 'nyc', text: "nyc --check-coverage sh -c 'jest -i'" }],
    ['A=1 npm run unit -- --bail', { args: ['-i', '--bail'], env: { A: '1', npm_lifecycle_event: 'unit' } }],
    ['npm run unit --silent', { args: ['-i'] }],
    ['pnpm unit --bail', { args: ['-i', '--bail'] }],
    ['node --run unit', { args: ['-i'] }],
    ['run-s u*', { args: ['-i'] }],
    ['pnpm run "/^un/"', { args: ['-i'] }],
    ['concurrently -k -n first "npm:un*"', { args: ['-i'] }],
    ['bun run --parallel u*', { args: ['-i'] }],
    ['run-p --max-parallel 2 unit -- unused', { args: ['-i'] }],
    ['node node_modules/jest-cli/bin/jest.js', { args: [] }],
    ['/usr/bin/env jest deploy', { args: ['deploy'], notRun: undefined }],
    ['cd web && jest', { dir: 'web', env: { npm_package_name: 'shop' } }],
  ])('the adapter gets `%s`', async (script, expected) => {
    expect(await testCheck(script)).toMatchObject({ adapter: 'jest', program: 'jest', ...expected });
  });

  test.each([
    'jest | tee log',
    'jest || true',
    'jest; exit 0',
    'jest $(cat list)',
    'jest ${CI:+--ci}',
    'jest --rootDir $PWD',
    'jest > log',
    'set -e && jest',
    'cd web && cd - && jest',
    'cd "$INIT_CWD" && jest',
    'export DAY=`date` && jest',
    'FILES=$(ls) && jest $FILES',
    'npx -p other jest',
  ])('`%s` is left to the shell, whole', async (script) => {
    const check = await testCheck(script);
    expect(check).toMatchObject({
      kind: 'tests',
      tools: ['jest'],
      text: script,
      objection: 'its script needs a shell',
    });
    expect(check.adapter).toBeUndefined();
  });

  test('a flag that the adapter does not know leaves the check unclaimed', async () => {
    const check = await testCheck('jest --odd-flag');
    expect([check.adapter, check.objection]).toEqual([undefined, '--odd-flag']);
  });

  test.each([
    ['node node_modules/jest-26/bin/jest.js', 'it is taken from jest-26'],
    ['../node_modules/@old/jest/bin/jest.js', 'it is taken from @old/jest'],
    ['./scripts/jest.js', undefined],
    ['bin/jest', undefined],
  ])('`%s` is not the installed tool, and runs as written', async (script, objection) => {
    const check = await testCheck(script);
    expect([check.kind, check.text, check.adapter, check.objection]).toEqual(['tests', script, undefined, objection]);
  });

  test('an unquoted glob is expanded as sh would, and a quoted one is not', async () => {
    const files = { 'src/a.ts': 1, 'src/.hidden.ts': 1, 'src/deep/b.ts': 1, 'src/deep/er/c.ts': 1 };
    const [check] = await read({ lint: 'eslint src/* ./src/**/*.ts "src/*" none/*' }, files);
    expect(check.args).toEqual(['src/a.ts', 'src/deep', './src/deep/b.ts', 'src/*', 'none/*']);
    expect(expandGlob('*/', 'src', Object.keys(files))).toEqual(['deep']);
    expect(expandGlob('[!b].t?', 'src', Object.keys(files))).toEqual(['a.ts']);
  });

  test('a fixing flag is taken out, so that it hides nothing', async () => {
    const lint = 'eslint . --fix --fix-type layout && prettier -c -w src && xo --fix | cat';
    expect(await listed({ lint })).toEqual(['lint eslint .', 'format prettier -c src', 'lint xo | cat']);
  });

  test('a lint script that only lets Prettier write asks for no layout, unless git is to notice', async () => {
    expect(await listed({ lint: 'eslint . && prettier . --write' })).toEqual(['lint eslint .']);
    expect(await listed({ lint: 'prettier -w .', ci: 'npm run lint && git diff --exit-code' })).toEqual([
      'format prettier --check .',
    ]);
    expect(await listed({ 'format:check': 'prettier --write .' })).toEqual(['format prettier --check .']);
  });
});

describe('which scripts are checks', () => {
  test('those with the usual names, each command once', async () => {
    const scripts = {
      test: 'npm run test:code && jest',
      'test:code': 'eslint .',
      'test:typecheck': 'tsc',
      'test:other': 'prettier --list-different .',
      'lint:css': 'node tools/css.js',
      'format:check': 'dprint check',
      check: 'node tools/check.js',
    };
    expect(await listed(scripts)).toEqual([
      'lint eslint .',
      'tests jest',
      'types tsc',
      'format prettier --list-different .',
      'lint node tools/css.js',
      'format dprint check',
      'other node tools/check.js',
    ]);
  });

  test('not those that fix, watch, build or repeat the tests', async () => {
    const scripts = {
      test: 'jest',
      'test:unit': 'jest src',
      'test:watch': 'jest --watch',
      'test:coverage': 'jest --coverage',
      'lint:fix': 'eslint . --fix',
      format: 'prettier --write .',
      build: 'tsc',
      start: 'node .',
    };
    expect(await listed(scripts)).toEqual(['tests jest']);
  });

  test('what cannot be run here is listed with the reason', async () => {
    const checks = await read({
      test: 'playwright test',
      'test:unit': 'jest',
      'test:e2e': 'jest e2e',
      lint: 'tsc --watch',
    });
    expect(checks.map(({ text, notRun }) => [text, notRun])).toEqual([
      ['playwright test', 'it needs a browser or a server'],
      ['jest', undefined],
      ['jest e2e', 'it is an end-to-end suite'],
      ['tsc --watch', 'it watches and never ends'],
    ]);
  });

  test('"scripts.skip" leaves a script out wherever it is called', async () => {
    const scripts = { lint: 'eslint . && npm run links', links: 'node links.js' };
    const checks = await checksOf({ 'package.json': { scripts } }, ['links']);
    expect(checks.map(({ notRun }) => notRun)).toEqual([undefined, expect.stringContaining('scripts.skip')]);
  });

  test.each(['echo "Error: no test specified" && exit 1', 'npm test', 'verify --staged', 'cat lcov.info | coveralls'])(
    '`%s` is no check',
    async (test) => expect(await listed({ test })).toEqual([]),
  );
});

describe('the commands around a test runner', () => {
  test('what comes first prepares, and what comes after is a check of its own', async () => {
    const scripts = {
      pretest: 'npm run build',
      build: 'node build.js',
      test: 'tsc && jest && node size.js',
      posttest: 'tsd',
    };
    const checks = await read(scripts);
    expect(brief(checks)).toEqual([
      'build node build.js',
      'types tsc',
      'tests jest',
      'other node size.js',
      'types tsd',
    ]);
    expect(checks[2].before.map(({ text }) => text)).toEqual(['node build.js', 'tsc']);
  });

  test('where no runner is known, the unknown commands are the tests', async () => {
    expect(await listed({ test: 'eslint . && node a.js && node b.js' })).toEqual([
      'lint eslint .',
      'tests node a.js && node b.js',
    ]);
  });

  test('a reader of coverage is tied to the run that measures it', async () => {
    const [tests, threshold] = await read({ test: 'jest --coverage && node check-coverage.js' });
    expect(threshold.afterCoverage).toBe(tests);
  });
});

describe('a call of several scripts', () => {
  const SCRIPTS = { unit: 'jest', generate: 'node gen.js', 'see:a': 'eslint a', 'see:b:c': 'eslint b' };

  test.each(['run-s generate unit', 'npm-run-all -s generate unit u*', 'bun run --sequential generate unit'])(
    '`%s` keeps their order',
    async (test) => {
      const checks = await read({ ...SCRIPTS, test });
      expect([brief(checks), brief(checks[1].before)]).toEqual([
        ['build node gen.js', 'tests jest'],
        ['build node gen.js'],
      ]);
    },
  );

  test.each([
    ['run-p "see:*"', ['lint eslint a']],
    ['run-p "see:**"', ['lint eslint a', 'lint eslint b']],
    ['concurrently "npm:see:*"', ['lint eslint a', 'lint eslint b']],
    ['bun run --parallel "see:*"', ['lint eslint a', 'lint eslint b']],
  ])('`%s` reads its pattern as that runner does', async (lint, expected) => {
    expect(await listed({ ...SCRIPTS, unit: '', lint })).toEqual(expected);
  });

  test.each([
    'run-s see:a gone',
    'run-p see:a "see:{a,b:c}"',
    'concurrently npm:see:a npm:gone',
    'bun run --parallel --filter web see:a',
  ])('`%s` runs as written, since a part of it is no script here', async (lint) => {
    expect(await listed({ ...SCRIPTS, unit: '', lint })).toEqual([`lint ${lint}`]);
  });
});

describe('workspaces', () => {
  test.each([
    ['pnpm -w run everything', 'lint eslint all'],
    ['run -T everything', 'lint eslint all'],
    ['echo && run --top-level eslint .', 'web: lint yarn run --top-level eslint .'],
  ])("a package's `%s` takes a script or a program from the root", async (lint, expected) => {
    const checks = await checksOf({
      '.yarnrc.yml': 1,
      'package.json': { workspaces: ['web'], scripts: { everything: 'eslint all' } },
      'web/package.json': { scripts: { lint, everything: 'tsc' } },
    });
    expect([brief(checks), checks[0].adapter]).toEqual([[expected], 'eslint']);
  });

  test("without Yarn's own shell, `run` is a program", async () => {
    expect(await listed({ lint: 'run style', style: 'eslint .' })).toEqual(['lint run style']);
  });

  const monorepo = async (check) =>
    brief(
      await checksOf({
        'package.json': { workspaces: ['apps/*'], scripts: { check } },
        'apps/web/package.json': { name: '@shop/web', scripts: { inspect: 'eslint web' } },
        'apps/docs/package.json': { name: 'docs', scripts: { inspect: 'eslint docs' } },
      }),
    );

  test.each([
    'npm run inspect --workspaces --if-present',
    'pnpm -r inspect',
    'yarn workspaces foreach -A run inspect',
    'turbo run inspect --concurrency 2',
    'nx run-many -t inspect',
    'nx affected -t inspect --parallel=3 --skipNxCache',
    'turbo run inspect unknown',
    'lerna run inspect',
  ])('`%s` reaches every package', async (script) => {
    expect(await monorepo(script)).toEqual(['apps/web: lint eslint web', 'apps/docs: lint eslint docs']);
  });

  test.each([
    'npm run inspect -w apps/web',
    'pnpm --filter web inspect',
    'pnpm -C apps/web run inspect',
    'yarn workspace @shop/web inspect',
    'turbo inspect --filter=!docs',
    'nx run @shop/web:inspect',
    '(cd apps/web && npm run inspect)',
  ])('`%s` reaches one', async (script) => {
    expect(await monorepo(script)).toEqual(['apps/web: lint eslint web']);
  });

  test.each([
    'nx run-many -t inferred',
    'nx run-many -t inspect inferred',
    'nx run-many -t inspect --verbose --max-warnings=0',
    "turbo run inspect 'docs#spell'",
  ])('`%s` asks for more than scripts, and runs as written', async (script) => {
    expect(await monorepo(script)).toEqual([`other ${script}`]);
  });

  test.each(['nx run-many --targets=unit,links', 'turbo run unit links'])(
    '`%s` reaches the task that only the root has',
    async (test) => {
      const checks = await checksOf({
        'package.json': { workspaces: ['*'], scripts: { test, unit: 'jest everything', links: 'node links.js' } },
        'web/package.json': { name: 'web', scripts: { unit: 'jest' } },
        'docs/package.json': { name: 'docs' },
      });
      expect(brief(checks)).toEqual(['web: tests jest', 'other node links.js']);
    },
  );

  test.each([
    ['pnpm -r inspect', []],
    ['pnpm -r --include-workspace-root inspect', ['other node links.js']],
    ['npm run inspect --workspaces --include-workspace-root', ['other node links.js']],
    ['yarn workspaces foreach -A run inspect', ['other node links.js']],
  ])('`%s` takes from the root: %j', async (check, ofRoot) => {
    const checks = await checksOf({
      'package.json': { workspaces: ['*'], scripts: { check, inspect: 'node links.js' } },
      'web/package.json': { name: 'web', scripts: { inspect: 'eslint web' } },
    });
    expect(brief(checks)).toEqual([...ofRoot, 'web: lint eslint web']);
  });

  test('a package that the root filters out is not checked by its own script either', async () => {
    const checks = await checksOf({
      'package.json': { workspaces: ['*'], scripts: { lint: 'turbo lint --filter=!docs' } },
      'web/package.json': { name: 'web', scripts: { lint: 'eslint .' } },
      'docs/package.json': { name: 'docs', scripts: { lint: 'eslint .' } },
    });
    expect(brief(checks)).toEqual(['web: lint eslint .']);
  });
});

describe('any text', () => {
  const word = fc.constantFrom(
    ...'jest npm run test lint && || | ; > " \' ( ) ${ $( A= -- c8 cd * [ # \\ -w'.split(' '),
  );
  const script = fc.array(fc.oneof(word, fc.string())).map((parts) => parts.join(' '));

  test('is read into checks with distinct ids', async () => {
    const holds = async (test, lint) => {
      const ids = (await read({ test, lint }, { 'a.js': 1 })).map(({ id }) => id);
      expect(new Set(ids).size).toBe(ids.length);
    };
    await fc.assert(fc.asyncProperty(script, script, holds), { seed: 1, numRuns: 500 });
  });

  test('loses nothing but `&&` when it is split', () => {
    const bare = (text) => text.replace(/\s|&/g, '');
    fc.assert(
      fc.property(script, (text) => bare(splitScript(text).join('')) === bare(text)),
      { seed: 2, numRuns: 500 },
    );
  });
});
