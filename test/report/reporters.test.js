import fs from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import fc from 'fast-check';
import { marked } from 'marked';
import { github } from '../../lib/report/reporters/github.ts';
import { markdown } from '../../lib/report/reporters/markdown.ts';
import { pretty } from '../../lib/report/reporters/pretty.ts';
import { sarif } from '../../lib/report/reporters/sarif.ts';
import { codeFrame } from '../../lib/report/terminal/code-frame.ts';
import { widthOf, wrap } from '../../lib/report/terminal/layout.ts';
import { screenOf } from '../../lib/report/terminal/screen.ts';
import { longText, reports, SEEDED, text } from './arbitrary-report.js';

const anyReport = reports(text, { maxSteps: 3, maxFindings: 4 });
const forAnyReport = (check) => fc.assert(fc.property(anyReport, check), SEEDED);
const findingsOf = ({ steps }) => steps.flatMap(({ findings = [] }) => findings);
const CONTROL = /[^\P{Cc}\n]|\p{Bidi_Control}/u;

test('SARIF is valid against the 2.1.0 schema, and keeps every file name', () => {
  const file = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  // Its draft-04 header is all that ajv 8 does not read.
  const { $schema, id, ...schema } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const formats = { uri: URL.canParse, 'uri-reference': /^(?:[\w.~!*'()/-]|%[0-9A-F]{2})*$/, 'date-time': true };
  const validate = new Ajv({ strict: false, unicodeRegExp: false, formats }).compile(schema);
  const errorsOf = (log) => (validate(log) ? [] : validate.errors);
  expect(errorsOf({ version: '2.1.0', runs: [{}] })).not.toEqual([]);

  forAnyReport((report) => {
    const log = JSON.parse(sarif(report));
    expect(errorsOf(log)).toEqual([]);
    const uris = log.runs[0].results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);
    expect(uris.map(decodeURIComponent)).toEqual(findingsOf(report).map(({ file = '.' }) => file.toWellFormed()));

    const broken = JSON.parse(sarif({ ...report, ok: false, error: { message: report.command, hint: 'Repair it.' } }));
    expect(errorsOf(broken)).toEqual([]);
    expect(broken.runs[0].invocations[0].executionSuccessful).toBe(false);
  });
});

test('a finding is exactly one GitHub annotation', () => {
  forAnyReport((report) => {
    const lines = github(report).trimEnd().split(/\r|\n/).slice(0, -1);
    const annotations = lines.filter((line) => !line.startsWith('::notice '));
    expect(annotations).toHaveLength(findingsOf(report).length);
    for (const line of annotations) {
      expect(line).toMatch(/^::(?:error|warning) (?:file=[^,:]+,(?:line=\d,)?(?:col=\d,)?)?title=[^,:]+::/);
    }
  });
});

test('no name or message becomes Markdown markup', () => {
  const check = (report, word) => {
    const review = {
      sizes: [],
      riskyFiles: [{ path: word, reason: word, files: 1, added: 1, removed: 0 }],
      waivers: [{ id: word, step: word, rule: word, file: word, reason: word }],
      switchedOff: [],
      task: { title: word, allow: [word], checks: [word], noNewDependencies: true },
    };
    const html = marked.parse(markdown(report, review));

    const ours = /^(?:h2|h3|p|ul|li|input|code|strong)$/;
    const tags = [...html.matchAll(/<\/?([^\s>]+)/g)].map(([, tag]) => tag);
    expect(tags.filter((tag) => !ours.test(tag))).toEqual([]);
    expect(html.match(/<h2/g)).toHaveLength(1);
    expect(html.replace(/<code>.*?<\/code>/g, '')).not.toContain('@');
  };
  fc.assert(fc.property(anyReport, text, check), SEEDED);
});

test('no name, message or line of code can steer a terminal', () => {
  const check = (report, source, columns) => {
    const sources = new Map(findingsOf(report).map(({ file }) => [file, source]));
    expect(pretty(report, sources, screenOf({ columns }, {}))).not.toMatch(CONTROL);
  };
  fc.assert(fc.property(anyReport, longText, fc.integer({ min: 1, max: 200 }), check), SEEDED);
});

test('wrapping loses nothing and fits the width', () => {
  const check = (words, width) => {
    const lines = wrap(words, width);
    expect(lines.filter((line) => widthOf(line) > width)).toEqual([]);
    expect(lines.join('').replace(/\s/g, '')).toBe(words.replace(/\s/g, ''));
  };
  fc.assert(fc.property(longText, fc.integer({ min: 2, max: 80 }), check), SEEDED);
});

test('the caret stands under its column, however long or wide the line', () => {
  const filler = fc.array(fc.constantFrom('a', ' ', '\t', '語', '\x1b'), { maxLength: 300, size: 'max' });
  const check = (before, after, columns) => {
    const source = `${before.join('')}X${after.join('')}\r\n`;
    const [row, caret] = codeFrame(source, 1, before.length + 1, screenOf({ columns }, {}));
    expect(widthOf(row)).toBeLessThanOrEqual(columns);
    expect(widthOf(row.slice(0, row.indexOf('X')))).toBe(caret.indexOf('^'));
  };
  fc.assert(fc.property(filler, filler, fc.integer({ min: 30, max: 120 }), check), SEEDED);
});

describe('colour', () => {
  const atTerminal = (env) => screenOf({ isTTY: true }, env).colors.isColorSupported;
  const inPipe = (env) => screenOf({ isTTY: false }, env).colors.isColorSupported;

  test('is for a terminal that can show it', () => {
    expect(atTerminal({})).toBe(true);
    expect(atTerminal({ TERM: 'dumb' })).toBe(false);
    expect(inPipe({})).toBe(false);
  });

  test('follows FORCE_COLOR either way', () => {
    expect(inPipe({ FORCE_COLOR: '1' })).toBe(true);
    expect(atTerminal({ FORCE_COLOR: '0' })).toBe(false);
  });

  test('gives way to NO_COLOR, unless that is empty', () => {
    expect(atTerminal({ NO_COLOR: '1' })).toBe(false);
    expect(atTerminal({ NO_COLOR: '1', FORCE_COLOR: '1' })).toBe(false);
    expect(atTerminal({ NO_COLOR: '' })).toBe(true);
  });
});
