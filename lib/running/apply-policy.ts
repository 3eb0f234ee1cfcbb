import { globMatcher } from '../basics/glob-matcher.js';
import { CONFIG_FILE } from '../policy/config/types.js';
import { TOOL_ERROR, type Finding, type StepRun } from '../report/types.js';
import type { Run } from './create-context.js';

/** Applies `ignore`, `severity` and waivers to a step's findings; what is left decides its status. */
export function applyPolicy(report: StepRun, { judgement, waivers }: Run): StepRun {
  if (!report.findings?.length) return report;
  const { severity = {}, ignore = [] } = judgement.policy.config;
  const isIgnored = globMatcher(ignore);
  const findings = report.findings.flatMap((finding): Finding[] => {
    if (finding.rule === TOOL_ERROR) return [{ ...finding, severity: 'error' }];
    // A configuration that the change itself brings cannot excuse what is found in it.
    const isSelfJudged = finding.file === CONFIG_FILE && judgement.policy.source === judgement.tree;
    const configured = severity[`${report.name}/${finding.rule}`] ?? severity[report.name];
    const level = (isSelfJudged ? undefined : configured) ?? finding.severity;
    if (level === 'off' || (finding.file !== undefined && !isSelfJudged && isIgnored(finding.file))) return [];
    const waiver = waivers.find(report.name, finding);
    return [waiver ? { ...finding, severity: 'warning', waived: waiver.reason } : { ...finding, severity: level }];
  });
  const errors = findings.filter((finding) => finding.severity === 'error');
  const warnings = findings.filter((finding) => finding.severity === 'warning');
  return { ...report, status: errors.length > 0 ? 'failure' : 'success', findings: [...errors, ...warnings] };
}
