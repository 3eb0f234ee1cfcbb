import type { Unchecked } from '../../step-result.js';
import { findingsOf, type StepFinding } from '../findings-of.js';
import { code, prose } from '../markdown-text.js';
import type { Review } from '../review/schema.js';
import { taskChecklist } from '../review/task-checklist.js';
import type { Report, StepReport } from '../types.js';
import { crashed, tally, verdictOf } from '../verdict.js';
import { place, plural } from '../wording.js';

const MARKS = { verified: '✅', incomplete: '⚪', blocked: '❌', unverified: '⚠️' };
// A pull-request comment holds 65,536 characters. What a reviewer must approve is never cut.
const MAX_LISTED = 40;
const UNKNOWN = 'Not known: these reports lack it, and the judged tree is not here. Give each shard `--output FILE`.';

/** The reviewer's checklist. */
export function markdown(report: Report, review?: Review): string {
  const { kind, title, detail } = verdictOf(report);
  const { command, scope, error, steps, unchecked = [] } = report;
  const heading = [`## ${MARKS[kind]} ${title}: ${detail}`, ''];
  if (error) return lines(heading, [`**Cause:** ${prose(error.message)}`, '', `**Remedy:** ${prose(error.hint)}`]);

  const findings = findingsOf(steps);
  const stepNamed = (wanted: string): StepReport | undefined => steps.find(({ name }) => name === wanted);
  const isSuppression = ({ step }: StepFinding): boolean => step === 'suppressions';
  const isExpectation = ({ rule }: StepFinding): boolean => rule === 'changed-expectation';
  const isWaiver = ({ waived, rule }: StepFinding): boolean => waived !== undefined || rule === 'branch-waiver';
  const errors = findings.filter(({ severity }) => severity === 'error');
  const warnings = findings.filter(
    (finding) => finding.severity === 'warning' && ![isSuppression, isExpectation, isWaiver].some((is) => is(finding)),
  );
  const toApprove = (step: string, isWanted: (finding: StepFinding) => boolean): string[] => [
    ...findings.filter(isWanted).map((finding) => `- [ ] ${describe(finding)}`),
    ...gapIn(stepNamed(step), step, review),
  ];

  return lines(
    heading,
    [`${code(command)}${scope.base ? ` against ${code(scope.base.slice(0, 7))}` : ''}`],
    errors.length > 0 ? section('Must be fixed', capped(errors)) : [],
    unchecked.length > 0 ? section('Not checked', unchecked.slice(0, MAX_LISTED).map(uncheckedItem)) : [],
    section('Size of the change', [`${plural(scope.files, 'file')} judged.`, ...(review ? sizeTable(review) : [])]),
    section('Risky paths touched', review ? review.riskyFiles.map(riskyItem) : [UNKNOWN]),
    section('Waivers', waiverItems(findings.filter(isWaiver), review)),
    section('Suppressions', toApprove('suppressions', isSuppression)),
    section('Changed expectations', toApprove('tampering', isExpectation)),
    section('Task criteria', review ? taskChecklist(review, stepNamed('constraints')) : [UNKNOWN]),
    warnings.length > 0 ? section('Other warnings', capped(warnings)) : [],
    section('Steps', steps.flatMap(stepItem)),
  );
}

function lines(...groups: string[][]): string {
  return `${groups.flat().join('\n')}\n`;
}

function section(title: string, body: readonly string[]): string[] {
  return ['', `### ${title}`, '', ...(body.length > 0 ? body : ['None.'])];
}

function describe(finding: StepFinding): string {
  const { step, rule, message, waived } = finding;
  const where = finding.file === undefined ? '' : `${code(place(finding))} `;
  const reason = waived === undefined ? '' : ` **Waived:** ${prose(waived)}`;
  return `${where}${code(`${step}/${rule}`)}: ${prose(message)}${reason}`;
}

function uncheckedItem({ what, why }: Unchecked): string {
  return `- [ ] ${code(what)}: ${prose(why)}`;
}

function capped(findings: readonly StepFinding[]): string[] {
  const items = findings.slice(0, MAX_LISTED).map((finding) => `- ${describe(finding)}`);
  return findings.length > MAX_LISTED ? [...items, `- … and ${findings.length - MAX_LISTED} more.`] : items;
}

/** Says so when an empty or short list does not mean that there is nothing more. */
function gapIn(report: StepReport | undefined, name: string, review: Review | undefined): string[] {
  if (!report || crashed(report)) return [`- Not checked: \`${name}\` did not run to its end.`];
  if (report.status === 'skipped') return [`- Not checked: ${prose(report.skipReason ?? 'skipped')}.`];
  return [
    ...(report.omitted ? [`- Not listed: ${plural(report.omitted, 'finding')} of \`${name}\`.`] : []),
    ...(review?.switchedOff ?? []).flatMap((key) => (key.split('/')[0] === name ? `- Off: ${code(key)}.` : [])),
  ];
}

function sizeTable({ sizes }: Review): string[] {
  const rows = sizes.map(
    ({ kind, files, added, removed }) => `| ${prose(kind)} | ${files} | +${added} | -${removed} |`,
  );
  return rows.length > 0 ? ['', '| Kind | Files | Added | Removed |', '| --- | --: | --: | --: |', ...rows] : [];
}

function riskyItem({ path, added, removed, reason }: Review['riskyFiles'][number]): string {
  return `- [ ] ${code(path)} (+${added}, -${removed}): ${prose(reason)}`;
}

/** Those that quietened a finding of this run, then the rest of those that the change adds. */
function waiverItems(findings: readonly StepFinding[], review: Review | undefined): string[] {
  const shown = findings.filter(({ waived }) => waived !== undefined || !review);
  const ids = new Set(shown.map(({ id }) => id));
  const unused = (review?.waivers ?? []).filter(({ id }) => !ids.has(id));
  return [
    ...shown.map((finding) => `- [ ] ${describe(finding)}`),
    ...unused.map(({ id, step, rule, file, reason }) => {
      const subject = `${file ? `${code(file)} ` : ''}${code(`${step}/${rule}`)}`;
      return `- [ ] ${subject}: ${code(id)} is added, and waives nothing in this run. **Reason:** ${prose(reason)}`;
    }),
  ];
}

function stepItem(step: StepReport): string[] {
  const { name, status, skipReason = '', notes = [] } = step;
  const outcome = { success: 'passed', failure: '**failed**', skipped: `skipped, ${prose(skipReason)}` }[status];
  return [
    `- ${code(name)}: ${[outcome, tally([step])].filter(Boolean).join(', ')}`,
    ...notes.slice(0, MAX_LISTED).map((note) => `  - Note: ${prose(note)}`),
  ];
}
