import { createRepo } from '../../support/repo.js';

const FILE = '.verify/rules/no-var.yml';
const NO_VAR = 'id: no-var\nlanguage: typescript\nmessage: Use const.\nrule:\n  kind: variable_declaration\n';

test('rules cover every dialect, with their globs, severity, captures and hint', async () => {
  const repo = createRepo({
    [FILE]: Buffer.from(`\uFEFF${NO_VAR.replaceAll('\n', '\r\n')}`, 'utf16le'),
    '.verify/rules/team/more.yaml': `id: no-log
language: javascript
severity: warning
files: [src/**]
ignores: ['*.cli.ts']
message: Do not log $A.
note: Use the logger.
rule: { pattern: console.log($A) }
---
id: no-jsx
language: tsx
rule: { kind: jsx_element }
`,
  });
  const outcome = await repo.judge('rules', {
    'src/a.js': 'var a = <b>1</b>;\n',
    'src/b.mts': 'var b = <number>1;\nconsole.log(b as 1);\n',
    'src/c.tsx': 'const c: 1 = 1;\nvar d = <i />;\n',
    'src/d.cli.ts': 'console.log(1);\n',
    'tools/e.js': 'console.log(2); // var e\n',
  });
  expect(outcome.errors.sort()).toEqual([
    'no-jsx src/a.js:1',
    'no-var src/a.js:1',
    'no-var src/b.mts:1',
    'no-var src/c.tsx:2',
  ]);
  expect(outcome.findings.filter(({ severity }) => severity === 'warning')).toMatchObject([
    { file: 'src/b.mts', line: 2, message: 'Do not log b as 1.', hint: 'Use the logger.' },
  ]);
});

test('only new matches are reported', async () => {
  const repo = createRepo({
    [FILE]: NO_VAR,
    'copied.js': 'var same = 1;\n',
    'edited.js': "var a = 'x';\nlet gap;\nvar b = 1;\nlet more;\nvar f = () => {\n  one();\n};\n",
    'from.js': 'var moved = 1;\nlet stays;\n',
    'swapped.js': 'var gone = 1;\n',
  });
  const outcome = await repo.judge('rules', {
    'copied.js': 'var same = 1;\nlet gap;\nvar same = 1;\n',
    'edited.js': 'var a = "x"\nlet gap;\nvar b = 2;\nlet more;\nvar f = () => {\n  two(1, 2);\n};\n',
    'from.js': 'let stays;\n',
    'to.js': 'let other, names, here;\nvar moved = 1;\n',
    'swapped.js': 'var fresh = 2;\n',
  });
  expect(outcome.errors).toEqual(['no-var copied.js:3', 'no-var swapped.js:1']);
});

test('a change cannot delete or loosen the rules that judge it', async () => {
  const repo = createRepo({ [FILE]: NO_VAR });
  for (const rule of [null, `${NO_VAR}severity: off\n`]) {
    expect((await repo.judge('rules', { [FILE]: rule, 'a.js': 'var a;\n' })).errors).toEqual(['no-var a.js:1']);
  }
});

test('a rule that does not load is exit 2, naming its file, until a change repairs it', async () => {
  const repo = createRepo();
  const broken = {
    notYaml: 'rule: [',
    empty: '',
    unknownKey: `${NO_VAR}file: src\n`,
    unknownKindOfNode: NO_VAR.replace('variable_', 'no_'),
    sameIdTwice: `${NO_VAR}---\n${NO_VAR}`,
    legacyCodePage: Buffer.from(`${NO_VAR}files: [café/**]\n`, 'latin1'),
  };
  for (const rule of Object.values(broken)) {
    const { exitCode, errors } = await repo.judge('rules', { [FILE]: rule });
    expect([exitCode, errors]).toEqual([2, [expect.stringContaining(`${FILE} does not load`)]]);
  }

  // Once committed, it stops any change but its repair.
  expect((await repo.baseline().judge('rules', { 'a.js': 'let a;\n' })).exitCode).toBe(2);
  expect((await repo.judge('rules', { [FILE]: NO_VAR })).exitCode).toBe(0);
  expect((await repo.judge('rules', { 'a.js': 'var a;\n' })).errors).toEqual(['no-var a.js:1']);
});

test('a rule that a no-break space breaks is told so, wherever that stands', async () => {
  const repo = createRepo();
  const hintFor = async (rule) => (await repo.judge('rules', { [FILE]: rule })).findings[0].hint;

  expect(await hintFor(NO_VAR.replace('id: ', 'id:\u00A0'))).toMatch(/^Line 1 has a no-break space.*rule test/);
  expect(await hintFor(NO_VAR.replace('  kind', '\u00A0\u00A0kind'))).toMatch(/^Line 5 has a no-break space/);
  expect(await hintFor('rule: [')).toMatch(/^Repair the rule/);
});

test('the configuration can switch on a rule that is off, and is told when it names no rule', async () => {
  const severity = { 'rules/no-var': 'error', 'rules/no-vra': 'off', 'rules/compat-shim': 'off' };
  const repo = createRepo({ [FILE]: `${NO_VAR}severity: off\n`, 'verify.config.json': { severity } });
  expect((await repo.judge('rules', { 'a.js': 'var a;\n' })).findings).toMatchObject([
    { rule: 'no-var', severity: 'error' },
    { rule: 'unknown-rule', severity: 'warning', message: expect.stringContaining('no-vra') },
  ]);
  expect(repo.cli(['rule', 'list']).stdout).toMatch(/no-var +error/);
});
