import { edit, judge } from '../tampering/scenarios.js';

const added = (file, text, result = '') => ({ before: {}, after: { [file]: text }, finds: result });
const CONFLICT = '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> theirs\n';

test('what does not parse, and what only looks so', async () => {
  const { actual, expected } = await judge('syntax', {
    // These are reported.
    script: added('a.ts', 'const = ;', 'parse-error'),
    'declared twice': added('a.js', 'const a = 1;\nconst a = 2;', 'parse-error'),
    'sloppy script': added('a.js', 'function a() {}\nfunction a(b, b) { with (b) return 010; }'),
    json: added('data.json', '{ "a": 1, }', 'parse-error'),
    manifest: added('package.json', '// no\n{}', 'parse-error'),
    'broken tsconfig': added('tsconfig.json', '{ "a" 1 }', 'parse-error'),
    conflict: added('a.yml', CONFLICT.replaceAll('\n', '\r\n'), 'conflict-marker'),
    'half a conflict': added('a.md', 'a\n>>>>>>> main\n', 'conflict-marker'),
    'conflict in an old code block': edit('a.md')('```\na\n```\n', `\`\`\`\n${CONFLICT}\`\`\`\n`, 'conflict-marker'),
    'already broken': edit('a.js')('let = = 1', 'let = = 2', 'parse-error?'),
    huge: added('data.js', `x = "${'a'.repeat(6 << 20)}";`, 'not-checked?'),

    // These only look broken.
    heading: added('a.md', `Title\n=======\n\n\`\`\`\n${CONFLICT}\`\`\`\n`),
    jsx: added('a.js', '@dec class A { @field b = <p />; }'),
    decorators: added('a.ts', '@Dec() export class A { constructor(@Inject() private b: B) {} }'),
    comments: added('tsconfig.app.json', '{ /* yes */ "a": 1, }'),
    flow: added('a.js', '// @flow\nconst a: number = 1;'),
    'flow project': { before: { '.flowconfig': '' }, after: { 'a.js': 'function f(a: ?string) {}' }, finds: '' },
    vue: added('a.vue', '<template><p /></template>'),
    fixture: added('test/fixtures/a.json', '{'),
    video: added('clip.ts', Buffer.from([0x47, 0x40, 0, 0x10, 0, 0xff, 0xfe, 0x80, 0])),
    lfs: added('big.json', `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`),
  });
  expect(actual).toEqual(expected);
});
