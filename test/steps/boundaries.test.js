import { withJudgement } from '../../lib/running/open-judgement.ts';
import { ContextMap } from '../../steps/boundaries/context-map.ts';
import { surveyAsMermaid, surveyAsText } from '../../steps/boundaries/draw-survey.ts';
import { surveyContexts } from '../../steps/boundaries/survey.ts';
import { tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const contexts = {
  fines: { path: 'src/fines/**', dependsOn: ['shared'], public: ['src/fines/index.ts'] },
  loans: { path: 'src/loans/**', dependsOn: ['fines', 'shared'] },
  shared: { path: 'src/shared', forbidPackages: ['express', 'fs', '@aws-sdk/*'], forbidWords: ['paypal', 'express'] },
  db: { path: 'src/db/**', ownsPackages: ['knex'] },
};
const LIBRARY = {
  'verify.config.json': { boundaries: { contexts } },
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
  'src/fines/index.ts': "export { rate } from './rate';\n",
  'src/fines/rate.ts': 'export const rate = 20;\n',
  'src/loans/loan.ts': 'export const days = 14;\nexport type Loan = { id: string };\n',
  'src/shared/money.ts': 'export const cents = 100;\n',
  'src/db/members.ts': "import 'knex';\n",
};
const library = (files) => createRepo({ ...LIBRARY, ...files });
const lines = (...texts) => `${texts.join('\n')}\n`;
const at = (rule, file, ...numbers) => numbers.map((line) => `${rule} ${file}:${line}`);
const uses = (name, from) => `import { ${name} } from '${from}';\nconsole.log(${name});\n`;

test('without a config it is skipped', async () => {
  const { skipReason } = (await createRepo().judge('boundaries', { 'a.js': '' })).step('boundaries');
  expect(skipReason).toBe('no boundaries configured');
});

test('every rule, by every way of importing', async () => {
  const outcome = await library().judge('boundaries', {
    'src/db/ways.ts': lines(
      "import '../loans/loan';",
      "export * from '../loans/loan.js';",
      "require('../loans/loan');",
      "import('@/loans/loan');",
      "import type { Loan } from '../loans/loan';",
      "jest.mock('../loans/loan');",
      "import './members';",
    ),
    'src/loans/a.ts': lines(
      "import '../fines';",
      "import '../fines/rate';",
      "import 'knex/types';",
      "import 'express';",
    ),
    'src/shared/packages.ts': lines("import 'node:fs/promises';", "import '@aws-sdk/s3';", "import 'fs-extra';"),
    'src/shared/words.tsx': lines(
      'const createPayPalClient = 1;',
      "const name = 'by Paypal';",
      'const url = `${name}/express`;',
      'const view = <p>Express</p>;',
      'const expression: Expressive = 1; // paypal',
    ),
    'src/shared/flow.js': lines('function f(x: ?string) {} // paypal', 'const PAYPAL_KEY = 1;'),
    'src/free.ts': lines("import 'knex';", "import './fines/rate';"),
  });
  expect(outcome.errors).toEqual([
    ...at('forbidden-dependency', 'src/db/ways.ts', 1, 2, 3, 4, 5, 6),
    'private-import src/loans/a.ts:2',
    'forbidden-package src/loans/a.ts:3',
    'forbidden-word src/shared/flow.js:2',
    ...at('forbidden-package', 'src/shared/packages.ts', 1, 2),
    ...at('forbidden-word', 'src/shared/words.tsx', 1, 2, 3, 4),
  ]);
});

test('workspace names count, and the most specific path wins', async () => {
  const boundaries = { contexts: { all: { path: 'packages/**' }, ui: { path: 'packages/ui' } } };
  const repo = createRepo({
    'verify.config.json': { boundaries },
    'packages/core/package.json': { name: '@library/core', main: 'dist/index.js' },
    'packages/core/src/index.ts': '',
  });
  const outcome = await repo.judge('boundaries', { 'packages/ui/a.ts': "import '@library/core';" });
  expect(outcome.errors).toEqual(['forbidden-dependency packages/ui/a.ts:1']);
});

test('old violations survive edits and renames, but a second copy blocks, and gate reports all', async () => {
  const old = lines("import '../loans/loan';", "export const provider = 'paypal';");
  const repo = library({
    'src/shared/a.ts': old,
    'src/shared/b.ts': `${old}// b`,
    'src/shared/c.ts': `${old}// c`,
    'src/shared/reworded.ts': "say('PayPal failed');",
    'src/shared/swapped.ts': lines('let paypalKey;', 'let a;', 'let b;'),
  });
  const outcome = await repo.judge('boundaries', {
    'src/shared/a.ts': `// moved down\n${old}`,
    'src/shared/b.ts': null,
    'src/shared/renamed.ts': `${old}// b`,
    'src/shared/c.ts': `export * from '../loans/loan';\nconst paypal = 1;\n${old}// c`,
    'src/shared/reworded.ts': "say('PayPal has failed');",
    'src/shared/swapped.ts': lines('let a;', 'let b;', "fetch('paypal.com');"),
  });
  expect(outcome.errors).toEqual([
    'forbidden-dependency src/shared/c.ts:1',
    'forbidden-word src/shared/c.ts:2',
    'forbidden-word src/shared/swapped.ts:3',
  ]);
  expect(repo.baseline().verify('gate', '--only', 'boundaries').errors).toHaveLength(10);
});

test('an unchanged file is blamed when its tunnel, its target or an alias changes, or when it moves', async () => {
  const repo = library({
    'src/shared/a.ts': "import '../one';",
    'src/one.ts': "import './two';",
    'src/two.ts': "import './one';",
    'src/shared/b.ts': "import '../db';",
    'src/db.ts': 'export const moving = 1;',
    'src/shared/c.ts': "import '@/money';",
    'src/money.ts': '',
    'src/loans/money.ts': '',
    'src/mover.ts': "import 'knex'; // paypal",
  });
  const outcome = await repo.judge('boundaries', {
    'src/two.ts': "import './one';\nimport './loans/loan';\nimport 'knex';",
    'src/db.ts': null,
    'src/db/index.ts': 'export const moving = 1;',
    'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/loans/*'] } }),
    'src/mover.ts': null,
    'src/shared/mover.ts': "import 'knex'; // paypal",
  });
  expect(outcome.errors).toEqual([
    'forbidden-dependency src/shared/a.ts:1',
    'forbidden-package src/shared/a.ts:1',
    'forbidden-dependency src/shared/b.ts:1',
    'forbidden-dependency src/shared/c.ts:1',
    'forbidden-package src/shared/mover.ts:1',
  ]);
  expect(outcome.findings[0].message).toContain('src/one.ts -> src/two.ts -> src/loans/loan.ts');
});

test('only a new cycle at load time is reported, once, with its path', async () => {
  const repo = library({
    'src/a.ts': uses('b', './b'),
    'src/b.ts': uses('c', './c'),
    'src/c.ts': '',
    'src/old1.ts': uses('x', './old2'),
    'src/old2.ts': uses('x', './old1'),
    'src/d.ts': uses('E', './e'),
    'src/e.ts': "import { D } from './d';\nlet d: D;\n",
    'src/hub.ts': ['lazy', 'typed', 'erased', 'later'].map((name) => uses(name, `./${name}`)).join(''),
  });
  const outcome = await repo.judge('boundaries', {
    'src/c.ts': uses('a', './a'),
    'src/old1.ts': `// edited\n${uses('x', './old2')}`,
    'src/e.ts': "import { D } from './d';\nlet d = new D();\n",
    'src/lazy.ts': "import('./hub');",
    'src/typed.ts': "import type { Hub } from './hub';",
    'src/erased.ts': "import { Hub } from './hub';\nlet hub: Hub;",
    'src/later.js': "exports.load = () => require('./hub');",
    'src/x.js': "require('./y');",
    'src/y.js': "require('./x');",
  });
  expect(outcome.findings.map(({ message }) => message)).toEqual([
    'Import cycle: src/c.ts -> src/a.ts -> src/b.ts -> src/c.ts.',
    'Import cycle: src/e.ts -> src/d.ts -> src/e.ts.',
    'Import cycle: src/x.js -> src/y.js -> src/x.js.',
  ]);
});

test('a path that matches nothing is a warning, and an unknown context an error', async () => {
  const configure = (extra) => ({ 'verify.config.json': { boundaries: { contexts: { ...contexts, extra } } } });
  const repo = library();
  const outcome = await repo.judge('boundaries', configure({ path: 'src/extra/**' }));
  expect([outcome.exitCode, outcome.warnings]).toEqual([0, ['unmatched-path verify.config.json']]);
  expect((await repo.judge('boundaries', configure({ path: 'src', dependsOn: ['loan'] }))).exitCode).toBe(2);
});

describe('verify boundaries', () => {
  const IMPORTS = { 'src/loans/a.ts': "import '../fines';", 'src/shared/a.ts': "import '../loans/loan';" };

  test('draws the map with violations marked', () => {
    const repo = library(IMPORTS);
    expect(repo.cli(['boundaries']).stdout).toBe(
      lines(
        'fines (2 files)',
        'loans (2 files)',
        '  -> fines (1 import)',
        'shared (2 files)',
        '  x> loans (1 import, 1 violation)',
        'db (1 file)',
        '',
        '1 violation:',
        '  src/shared/a.ts:1 forbidden-dependency: shared may not depend on loans (src/loans/loan.ts).',
      ),
    );
    expect(repo.cli(['boundaries', '--mermaid']).stdout).toMatch(
      /^flowchart LR\n[^]*shared -\.->\|"1 import, 1 violation"\| loans\n {2}linkStyle 1 stroke:red/,
    );
    expect(JSON.parse(repo.cli(['boundaries', '--json']).stdout).violations).toHaveLength(1);
    expect(repo.cli(['boundaries', '--format', 'mermade'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"mermaid"'),
    });
  });

  test('counts import statements for each pair of contexts, however many files lie behind one', async () => {
    const repo = library({
      'src/loans/a.ts': lines("import '../shared/money';", "import '../both';", "import '../fines';"),
      'src/both.ts': lines("import './fines/rate';", "import './fines';"),
    });
    const map = new ContextMap(contexts);
    const surveyTree = async ({ tree }) => surveyContexts(tree, map, [...(await tree.files()).keys()]);

    const survey = await repo.inProcess(() => withJudgement({ cwd: repo.dir }, surveyTree));

    expect(survey.dependencies).toEqual([
      { from: 'loans', to: 'fines', imports: 2, violations: 1, targets: ['src/fines/index.ts', 'src/fines/rate.ts'] },
      { from: 'loans', to: 'shared', imports: 1, violations: 0, targets: ['src/shared/money.ts'] },
    ]);
    expect(survey.violations.map(Object.keys)).toEqual([['rule', 'file', 'line', 'column', 'message', 'hint']]);
    expect(surveyAsText(survey)).toContain(
      lines('loans (2 files)', '  x> fines (2 imports, 1 violation)', '  -> shared (1 import)'),
    );
    expect(surveyAsText(survey)).toContain('\n1 violation:\n');
    expect(surveyAsMermaid(survey, (file) => map.contextOf(file)?.name)).toContain(
      lines('  fines["fines"]', '  loans["loans: 1 violation"]:::violating'),
    );
  });

  test("suggests a config that today's imports pass", () => {
    const repo = library({
      ...IMPORTS,
      'verify.config.json': null,
      'src/(odd)/a.ts': "import '../all';",
      'src/all.ts': "import './db/members';",
    });
    const { stdout } = repo.cli(['boundaries', '--suggest']);
    expect(JSON.parse(stdout).boundaries.contexts).toMatchObject({
      '(odd)': { dependsOn: ['db'] },
      fines: { path: 'src/fines/**', dependsOn: [], public: ['src/fines/index.ts'] },
      shared: { dependsOn: ['loans'] },
    });
    expect(repo.baseline({ 'verify.config.json': stdout }).verify('gate', '--only', 'boundaries').findings).toEqual([]);
  });
});
