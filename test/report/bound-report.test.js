import fc from 'fast-check';
import { boundReport } from '../../lib/report/bound-report.ts';
import { jsonLine } from '../../lib/report/terminal-text.ts';
import { longText, reports, SEEDED, text } from './arbitrary-report.js';

const failing = ({ steps }) => steps.filter(({ status }) => status === 'failure').length;
const errorsIn = ({ findings = [] }) => findings.filter(({ severity }) => severity === 'error').length;

test.each([
  ['short texts', text],
  ['long and multi-byte texts and paths', longText],
])('every bound holds for %s', (_, words) => {
  const check = (report) => {
    // Names may be cut, so each step is known afterwards by its duration.
    report.steps.forEach((step, index) => (step.durationMs = index));
    const before = JSON.stringify(report);
    const bounded = boundReport(report);
    expect(JSON.stringify(report)).toBe(before);

    // It is one safe line of JSON, within the size.
    const line = jsonLine(bounded);
    expect(Buffer.byteLength(`${line}\n`)).toBeLessThanOrEqual(8000);
    expect(line).not.toMatch(/[\p{Cc}\p{Zl}\p{Bidi_Control}]/u);
    expect(JSON.stringify(JSON.parse(line))).toBe(JSON.stringify(bounded));

    // Steps are cut to twenty, failures last, and the verdict stays.
    expect(bounded.steps).toHaveLength(Math.min(report.steps.length, 20));
    expect(bounded.steps.length + (bounded.omitted ?? 0)).toBe(report.steps.length);
    expect(failing(bounded)).toBe(Math.min(failing(report), 20));
    expect(bounded.ok).toBe(report.ok);
    expect(bounded.summary).toEqual(report.summary);

    // Findings are cut to eight, errors first, and no path is shortened.
    for (const { findings = [], omitted = 0, durationMs } of bounded.steps) {
      const all = report.steps[durationMs].findings ?? [];
      expect(findings.length).toBeLessThanOrEqual(8);
      expect(findings.length + omitted).toBe(all.length);
      expect(findings.map(({ severity }) => severity)).toEqual(findings.map(({ severity }) => severity).sort());
      expect(findings.every(({ message }) => message.length <= 240)).toBe(true);
      expect(findings.every(({ id, file }) => all.some((one) => one.id === id && one.file === file))).toBe(true);
    }
  };
  fc.assert(fc.property(reports(words, { maxSteps: 26, maxFindings: 11 }), check), { ...SEEDED, numRuns: 25 });
});

test('one huge path costs neither its neighbours nor the other steps their errors', () => {
  const error = (file) => ({ id: 'a', rule: 'r', severity: 'error', file, message: '語'.repeat(300) });
  const steps = [
    { name: 'first', status: 'failure', findings: [error('語/'.repeat(3000)), error('a.js')] },
    { name: 'second', status: 'failure', findings: [error('b.js')] },
  ];

  const bounded = boundReport({ version: 1, ok: false, command: 'verify', steps, nextActions: [] });

  expect(bounded.steps.map((step) => ({ errors: errorsIn(step), omitted: step.omitted }))).toEqual([
    { errors: 1, omitted: 1 },
    { errors: 1, omitted: 0 },
  ]);
  expect(bounded.steps[0].findings[0].message).toHaveLength(240);
});
