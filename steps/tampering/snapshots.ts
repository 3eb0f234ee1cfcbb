import { ifWithinLimits } from '../../lib/internal.js';
import type { FindingInput, StepContext } from '../../lib/step-api.js';

const SNAPSHOT = /\.snap(?:shot)?$|(?:^|\/)__(?:file_|image_)?snapshots__\//;

/** Stored snapshots that the change rewrites or drops. New ones are free. */
export async function compareSnapshots({ changes, tree }: StepContext): Promise<FindingInput[]> {
  const findings: FindingInput[] = [];
  for (const { path: file, status } of changes.files) {
    if (status === 'added' || !SNAPSHOT.test(file)) continue;
    const testFile = file.replace('__snapshots__/', '').replace(/\.snap(?:shot)?$/, '');
    if (status === 'deleted' && (await tree.size(testFile)) === undefined) continue;
    const before = entriesOf(await ifWithinLimits(changes.readBase(file)));
    const after = entriesOf(await ifWithinLimits(tree.read(file)));
    const values = new Set(after.values());
    const changed = [...before].filter(([name, value]) =>
      after.has(name) ? after.get(name) !== value : !values.has(value),
    );
    if (changed.length === 0) continue;
    const name = changed[0]?.[0] ? ` "${changed[0][0].slice(0, 100)}"` : '';
    const others = changed.length > 1 ? ` and ${changed.length - 1} more` : '';
    const message = `The stored snapshot${name}${others} changed.`;
    const hint = 'Check that the output was meant to change.';
    findings.push({ rule: 'changed-expectation', severity: 'warning', file, message, hint });
  }
  return findings;
}

/** Jest, vitest and node:test write `exports[name] = value`. Any other file is one snapshot. */
function entriesOf(text = ''): Map<string, string> {
  const entries = text.replaceAll('\r\n', '\n').split(/^exports\[`/m);
  if (entries.length === 1) return new Map([['', entries[0] ?? '']]);
  return new Map(
    entries.slice(1).map((entry) => [entry.slice(0, entry.indexOf('`] =')), entry.slice(entry.indexOf('`] =')).trim()]),
  );
}
