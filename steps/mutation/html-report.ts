import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { groupBy } from '../../lib/internal.js';
import { VerifyError, type StepContext } from '../../lib/step-api.js';
import type { Mutant, Verdict } from './types.js';

const STATUSES = {
  killed: 'Killed',
  survived: 'Survived',
  uncovered: 'NoCoverage',
  unchecked: 'Ignored',
  dropped: 'Ignored',
};

/** Writes the standard mutation report inside Stryker's viewer, as one page that needs no network. */
export async function writeHtmlReport(
  { changes }: StepContext,
  verdicts: ReadonlyMap<Mutant, Verdict>,
  htmlFile: string,
): Promise<void> {
  const files: Record<string, object> = {};
  for (const [file, entries] of groupBy(verdicts, ([{ file }]) => file)) {
    files[file] = {
      language: /\.[cm]?tsx?$/.test(file) ? 'typescript' : 'javascript',
      source: await changes.read(file),
      mutants: entries.map(([{ id, mutator, replacement, from, to }, verdict]) => ({
        id,
        mutatorName: mutator,
        replacement,
        location: { start: from, end: to },
        status: STATUSES[verdict.status],
        statusReason: verdict.status === 'killed' ? [verdict.by, verdict.reason].filter(Boolean).join(': ') : undefined,
      })),
    };
  }
  const report = { schemaVersion: '2', thresholds: { high: 100, low: 100 }, files };
  try {
    fs.mkdirSync(path.dirname(htmlFile), { recursive: true });
    fs.writeFileSync(htmlFile, page(report));
  } catch (error) {
    throw new VerifyError(`The report could not be written: ${(error as Error).message}`, 'Give --html another path.');
  }
}

function page(report: object): string {
  const viewerFile = createRequire(import.meta.url).resolve('mutation-testing-elements/mutation-test-elements.js');
  const viewer = fs.readFileSync(viewerFile, 'utf8').replaceAll('</script', '<\\/script');
  // With every "<" escaped, no source text or file name can end the script.
  const data = JSON.stringify(report).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>Mutation report</title><script>${viewer}</script></head>
<body>
<mutation-test-report-app title-postfix="verifybuild"></mutation-test-report-app>
<script id="report" type="application/json">${data}</script>
<script>document.querySelector('mutation-test-report-app').report = JSON.parse(document.getElementById('report').textContent);</script>
</body>
</html>
`;
}
