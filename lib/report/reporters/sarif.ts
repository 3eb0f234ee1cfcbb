import { packageVersion } from '../../basics/package-version.js';
import { findingsOf } from '../findings-of.js';
import { jsonLine } from '../terminal-text.js';
import { TOOL_ERROR, type Finding, type Report } from '../types.js';
import { exitCodeOf, verdictOf } from '../verdict.js';

/** A SARIF 2.1.0 log. What kept a step from running is a notification, since it is no fault in the code. */
export function sarif(report: Report): string {
  const findings = findingsOf(report.steps).map((found) => ({ ...found, ruleId: `${found.step}/${found.rule}` }));
  const results = findings.filter(({ rule }) => rule !== TOOL_ERROR);
  const ruleIds = [...new Set(results.map(({ ruleId }) => ruleId))];
  const ruleIndexes = new Map(ruleIds.map((id, index) => [id, index]));
  const exitCode = exitCodeOf(report);
  const { title, detail } = verdictOf(report);
  const failures = [...(report.error ? [report.error] : []), ...findings.filter(({ rule }) => rule === TOOL_ERROR)];

  const run = {
    tool: {
      driver: {
        name: 'verifybuild',
        version: packageVersion(),
        rules: ruleIds.map((id) => ({ id, shortDescription: { text: id } })),
      },
    },
    invocations: [
      {
        commandLine: report.command,
        exitCode,
        exitCodeDescription: `${title}: ${detail}.`,
        executionSuccessful: exitCode !== 2,
        toolExecutionNotifications: [
          ...failures.map((failure) => ({ level: 'error', message: messageOf(failure) })),
          ...(report.unchecked ?? []).map(({ what, why }) => ({
            level: 'note',
            message: messageOf({ message: `Not checked: ${what}: ${why}` }),
          })),
        ],
      },
    ],
    columnKind: 'utf16CodeUnits',
    results: results.map((finding) => ({
      ruleId: finding.ruleId,
      ruleIndex: ruleIndexes.get(finding.ruleId),
      level: finding.severity,
      message: messageOf(finding),
      locations: [locationOf(finding)],
      partialFingerprints: { 'verifybuild/v1': finding.id },
      suppressions: finding.waived === undefined ? [] : [{ kind: 'external', justification: finding.waived }],
    })),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${jsonLine(log)}\n`;
}

/** In a SARIF message, braces mark a placeholder and `[text](target)` a link. */
function messageOf({ message, hint }: { message: string; hint?: string }): { text: string } {
  const text = (hint ? `${message}\n${hint}` : message).replace(/[{}]/g, '$&$&');
  return { text: text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text };
}

/** Code scanning refuses a result with no location, so a finding about the whole change points at the root. */
function locationOf({ file, line, column }: Finding): object {
  // Going through UTF-8 mends half a surrogate pair, which cannot be percent-encoded.
  const uri = Buffer.from(file ?? '.')
    .toString()
    .split('/')
    .map(encodeURIComponent)
    .join('/');
  const region = file === undefined || line === undefined ? undefined : { startLine: line, startColumn: column };
  return { physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region } };
}
