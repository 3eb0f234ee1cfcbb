import { pathsOf, plural } from '../../lib/internal.js';
import { globMatcher, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { changedLineCount, countedFiles } from './measure.js';

/** Each entry of `risk` limits the part of the change that lies in its paths. */
export async function checkChangeSize({ changes, config, base }: StepContext): Promise<FindingInput[]> {
  const findings: FindingInput[] = [];
  for (const { path, maxChangedFiles = Infinity, maxChangedLines = Infinity } of config.constraints?.risk ?? []) {
    const isRisky = globMatcher(path);
    const files = countedFiles(changes).filter((file) => pathsOf([file]).some(isRisky));
    const sizes = [
      { unit: 'file', size: files.length, limit: maxChangedFiles },
      { unit: 'line', size: await changedLineCount(changes, files), limit: maxChangedLines },
    ];
    for (const { unit, size, limit } of sizes.filter(({ size, limit }) => size > limit)) {
      const before = await base.files();
      findings.push({
        rule: 'change-size',
        file: files[0]?.path,
        message: `The change touches ${plural(size, unit)} in ${[path].flat().join(', ')}, where the limit is ${limit}.`,
        hint: 'Split it into smaller changes that can each be reviewed, and commit them one at a time.',
        // Names this change, so that its waiver does not cover the next one in the same place.
        fingerprint: JSON.stringify([path, unit, files.map((file) => [file.path, before.get(file.path)])]),
      });
    }
  }
  return findings;
}
