import { createRepo } from '../support/repo.js';
import { atTerminal, terminalTest } from '../support/terminal.js';

const FILE = '.verify/waivers.json';
const LIMIT = { constraints: { maxFileLines: 1 }, severity: { 'constraints/changed-tests': 'off' } };
const STRICT = { 'verify.config.json': LIMIT };
const SELF_SERVICE = { 'verify.config.json': { ...LIMIT, waivers: { selfService: ['constraints'] } } };
const STEPS = 'tampering,constraints';

const long = (name) => ({ [`src/${name}.js`]: `export const ${name} = 1;\nexport default '${name}';\n` });
const idsOf = (outcome) => outcome.findings.map(({ id }) => id);
const rulesOf = (briefs) => briefs.map((brief) => brief.split(' ')[0]);
const waive = (repo, ...ids) => repo.cli(['waive', ...ids, '--reason', 'A lookup table.']);
const waiveAndCommit = (repo, name) => {
  expect(waive(repo, ...idsOf(repo.check('constraints', long(name)))).status).toBe(0);
  repo.baseline();
};

test('without a terminal nothing is waived, whatever the change says is self-service', () => {
  const repo = createRepo(STRICT);
  const [id] = idsOf(repo.check('constraints', { ...long('a'), ...SELF_SERVICE }));
  const { status, stderr } = repo.cli(['waive', id, '--reason', 'Fine.'], { input: 'y\n' });
  expect([status, repo.exists(FILE)]).toEqual([2, false]);
  expect(stderr).toMatch(/ask a person/);
});

terminalTest('a person approves exactly one wording, for every worktree but for no other clone', () => {
  const repo = createRepo(STRICT);
  const args = ['waive', ...idsOf(repo.check('constraints', { ...long('a'), ...long('b') })), '--reason', 'Tables.'];
  expect(atTerminal(repo, args, '\n').status).toBe(1);
  expect(atTerminal(repo, args, 'y\n', { CODEX_SANDBOX: '1' }).status).toBe(2);
  expect(repo.exists(FILE)).toBe(false);
  expect(atTerminal(repo, args, 'y\n').stdout).toMatch(/src\/a\.js[^]*src\/b\.js[^]*Waived/);
  expect(repo.check(STEPS).warnings).toEqual(['file-length src/a.js:2', 'file-length src/b.js:2']);

  const change = { ...long('a'), ...long('b'), [FILE]: repo.read(FILE) };
  repo.git('worktree', 'add', '-q', '../linked');
  expect(repo.at('../linked').check(STEPS, change).errors).toEqual([]);
  repo.git('clone', '-q', '.', '../clone');
  expect(repo.at('../clone').check(STEPS, change).errors).toHaveLength(4);

  repo.edit(FILE, 'Tables.', 'Anything.');
  expect(rulesOf(repo.check(STEPS).errors)).toEqual(['unapproved-waiver', 'file-length']);
});

test('a waiver written by hand is unapproved in any shape, and that cannot be waived', () => {
  const repo = createRepo(STRICT);
  const [id] = idsOf(repo.check('constraints', long('a')));
  const waiver = { id, step: 'constraints', rule: 'file-length', reason: 'Fine.', approved: true };
  const shapes = [
    [waiver],
    [id],
    waiver,
    { version: 1, waivers: [{ id, reason: 'Fine.' }] },
    { waivers: { [id]: { why: 'Fine.' } } },
    { [id]: 'Fine.' },
    Buffer.from(`\uFEFF// mine\r\n{ "${id}": { "reason": "Fine.", }, }\r\n`, 'utf16le'),
  ];
  for (const shape of shapes) {
    expect(rulesOf(repo.check(STEPS, { [FILE]: shape }).errors)).toEqual(['unapproved-waiver', 'file-length']);
  }
  expect(waive(repo, idsOf(repo.check(STEPS))[0]).stderr).toMatch(/unapproved-waiver, which cannot be waived/);
});

test("naming a self-service step does not waive another step's finding", () => {
  const repo = createRepo({ 'verify.config.json': { ...LIMIT, waivers: { selfService: ['mutation'] } } });
  const [id] = idsOf(repo.check('constraints', long('a')));
  const outcome = repo.check(STEPS, { [FILE]: { [id]: { step: 'mutation', reason: 'Fine.' } } });
  expect(rulesOf(outcome.errors)).toEqual(['unapproved-waiver', 'file-length']);
});

test('waivers from two branches merge cleanly, whether or not the file existed', () => {
  const repo = createRepo(SELF_SERVICE);
  for (const [index, [theirs, ours]] of ['ab', 'cd'].entries()) {
    repo.git('checkout', '-q', '-b', theirs);
    waiveAndCommit(repo, theirs);
    repo.git('checkout', '-q', 'main');
    waiveAndCommit(repo, ours);
    repo.git('merge', '--no-edit', theirs);
    const { version, ...waivers } = JSON.parse(repo.read(FILE));
    expect([version, Object.keys(waivers).length]).toEqual([1, 2 * (index + 1)]);
  }
});

test("a branch's committed waivers count in a merge and with --since, where each is a warning", () => {
  const repo = createRepo(STRICT);
  repo.git('checkout', '-q', '-b', 'feature');
  const [id] = idsOf(repo.check('constraints', long('a')));
  const waivers = { [id]: { step: 'constraints', reason: 'A table.' }, deadbeef: { step: 'eslint', reason: 'Old.' } };
  repo.baseline({ [FILE]: waivers });
  for (const mode of [['--since', 'main'], ['gate']]) {
    const outcome = repo.verify(...mode, '--only', STEPS);
    expect([outcome.errors, rulesOf(outcome.warnings).sort()]).toEqual([[], ['branch-waiver', 'file-length']]);
  }
  repo.write({ [FILE]: { ...waivers, cafef00d: { step: 'eslint', reason: 'Not committed.' } } });
  expect(rulesOf(repo.verify('--since', 'main', '--only', STEPS).errors)).toEqual(['unapproved-waiver']);

  repo.git('checkout', '-q', '-f', 'main');
  repo.git('merge', '--no-ff', '--no-commit', 'feature');
  expect(repo.check(STEPS).errors).toEqual([]);
});

test("an unknown id waives nothing and names the remedy, such as CI's report", () => {
  const repo = createRepo(SELF_SERVICE);
  const [id] = idsOf(repo.check('constraints', long('a')));
  expect(waive(repo, id, '0badc0de').stderr).toMatch(/0badc0de[^]*verify gate --only[^]*--report/);
  expect(repo.cli(['waive', id, '--reason', '...']).stderr).toMatch(/--reason/);
  const findings = [
    { id: '0badc0de', rule: 'change-size', message: 'Large.' },
    { id: '00c0ffee', rule: 'tool-error', message: 'Crashed.' },
  ];
  repo.write({ '../ci.json': { steps: [{ name: 'constraints', findings }] } });
  expect(waive(repo, '00c0ffee', '--report', '../ci.json').stderr).toMatch(/tool-error, which cannot be waived/);
  expect(repo.exists(FILE)).toBe(false);
  expect(waive(repo, id, '0badc0de', '--report', '../ci.json').status).toBe(0);
  expect(Object.keys(JSON.parse(repo.read(FILE))).sort()).toEqual([id, '0badc0de', 'version'].sort());
});

test('waive keeps the letters of a file in UTF-16, and leaves one in a legacy code page alone', () => {
  const repo = createRepo(SELF_SERVICE);
  const [id] = idsOf(repo.check('constraints', long('a')));
  const text = '{ "deadbeef": { "step": "eslint", "reason": "Déjà vu." }, "version": 1 }';

  repo.write({ [FILE]: Buffer.from(text, 'latin1') });
  expect(waive(repo, id)).toMatchObject({ status: 2, stderr: expect.stringContaining('not UTF-8') });

  repo.write({ [FILE]: Buffer.from(`\uFEFF${text}`, 'utf16le') });
  expect(waive(repo, id).status).toBe(0);
  expect(repo.read(FILE)).toContain('Déjà vu.');
});

test('a damaged or newer file is an error and is kept, and repairing one needs no approval', () => {
  const repo = createRepo(SELF_SERVICE);
  const [id] = idsOf(repo.check('constraints', long('a')));
  const line = '"deadbeef": { "step": "eslint", "reason": "Old." },\n';
  for (const text of ['{ "version": 2 }', `{\n<<<<<<< ours\n${line}=======\n>>>>>>> theirs\n"version": 1 }`]) {
    const { exitCode, report } = repo.check(STEPS, { [FILE]: text });
    expect([exitCode, report.error.message]).toEqual([2, expect.stringContaining(FILE)]);
    expect([waive(repo, id).status, repo.read(FILE)]).toEqual([2, text]);
  }
  expect(repo.baseline().check(STEPS, { [FILE]: `{\n${line}"version": 1 }` }).errors).toEqual([]);
});
