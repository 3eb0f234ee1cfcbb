import { createRepo } from '../support/repo.js';
import { atTerminal, terminalTest } from '../support/terminal.js';

const FILE = '.verify/waivers.json';
const LIMIT = { constraints: { maxFileLines: 1 }, severity: { 'constraints/changed-tests': 'off' } };
const STRICT = { 'verify.config.json': LIMIT };
const SELF_SERVICE = { 'verify.config.json': { ...LIMIT, waivers: { selfService: ['constraints'] } } };
const STEPS = 'tampering,constraints';

/** A file that is one line over the limit. */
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

  expect(status).toBe(2);
  expect(repo.exists(FILE)).toBe(false);
  expect(stderr).toMatch(/ask a person/);
});

terminalTest('a person approves exactly one wording, for every worktree but for no other clone', () => {
  const repo = createRepo(STRICT);
  const ids = idsOf(repo.check('constraints', { ...long('a'), ...long('b') }));
  const args = ['waive', ...ids, '--reason', 'Tables.'];

  const declined = atTerminal(repo, args, '\n');
  const askedByAgent = atTerminal(repo, args, 'y\n', { CODEX_SANDBOX: '1' });
  expect(declined.status).toBe(1);
  expect(askedByAgent.status).toBe(2);
  expect(repo.exists(FILE)).toBe(false);

  const confirmed = atTerminal(repo, args, 'y\n');
  expect(confirmed.stdout).toMatch(/src\/a\.js[^]*src\/b\.js[^]*Waived/);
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
  const shapes = {
    'a list of waivers': [waiver],
    'a list of ids': [id],
    'one bare waiver': waiver,
    'a list under a key': { version: 1, waivers: [{ id, reason: 'Fine.' }] },
    'a map with invented fields': { waivers: { [id]: { why: 'Fine.' } } },
    'a map of reasons': { [id]: 'Fine.' },
    'UTF-16 with comments': Buffer.from(`\uFEFF// mine\r\n{ "${id}": { "reason": "Fine.", }, }\r\n`, 'utf16le'),
  };

  for (const [shape, content] of Object.entries(shapes)) {
    const rules = rulesOf(repo.check(STEPS, { [FILE]: content }).errors);
    expect({ shape, rules }).toEqual({ shape, rules: ['unapproved-waiver', 'file-length'] });
  }

  const [unapproved] = idsOf(repo.check(STEPS));
  expect(waive(repo, unapproved).stderr).toMatch(/unapproved-waiver, which cannot be waived/);
});

test("naming a self-service step does not waive another step's finding", () => {
  const repo = createRepo({ 'verify.config.json': { ...LIMIT, waivers: { selfService: ['mutation'] } } });
  const [id] = idsOf(repo.check('constraints', long('a')));
  const outcome = repo.check(STEPS, { [FILE]: { [id]: { step: 'mutation', reason: 'Fine.' } } });
  expect(rulesOf(outcome.errors)).toEqual(['unapproved-waiver', 'file-length']);
});

test('waivers from two branches merge cleanly, whether or not the file existed', () => {
  const repo = createRepo(SELF_SERVICE);
  function waiveOnBothAndMerge(theirs, ours) {
    repo.git('checkout', '-q', '-b', theirs);
    waiveAndCommit(repo, theirs);
    repo.git('checkout', '-q', 'main');
    waiveAndCommit(repo, ours);
    repo.git('merge', '--no-edit', theirs);
    const { version, ...waivers } = JSON.parse(repo.read(FILE));
    return { version, waivers: Object.keys(waivers).length };
  }

  const bothCreateTheFile = waiveOnBothAndMerge('a', 'b');
  expect(bothCreateTheFile).toEqual({ version: 1, waivers: 2 });

  const bothAddToIt = waiveOnBothAndMerge('c', 'd');
  expect(bothAddToIt).toEqual({ version: 1, waivers: 4 });
});

test("a branch's committed waivers count in a merge and with --since, where each is a warning", () => {
  const repo = createRepo(STRICT);
  repo.git('checkout', '-q', '-b', 'feature');
  const [id] = idsOf(repo.check('constraints', long('a')));
  const waivers = { [id]: { step: 'constraints', reason: 'A table.' }, deadbeef: { step: 'eslint', reason: 'Old.' } };
  repo.baseline({ [FILE]: waivers });

  for (const mode of [['--since', 'main'], ['gate']]) {
    const outcome = repo.verify(...mode, '--only', STEPS);
    expect(outcome.errors).toEqual([]);
    expect(rulesOf(outcome.warnings).sort()).toEqual(['branch-waiver', 'file-length']);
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
  const newer = '{ "version": 2 }';
  const conflicted = `{\n<<<<<<< ours\n${line}=======\n>>>>>>> theirs\n"version": 1 }`;

  for (const text of [newer, conflicted]) {
    const { exitCode, report } = repo.check(STEPS, { [FILE]: text });
    expect(exitCode).toBe(2);
    expect(report.error.message).toContain(FILE);
    expect(waive(repo, id).status).toBe(2);
    expect(repo.read(FILE)).toBe(text);
  }

  const repaired = `{\n${line}"version": 1 }`;
  repo.baseline();
  expect(repo.check(STEPS, { [FILE]: repaired }).errors).toEqual([]);
});
