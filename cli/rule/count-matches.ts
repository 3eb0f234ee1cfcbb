import { LIMITS } from '../../lib/limits.js';
import { terminalLine } from '../../lib/report/terminal-text.js';
import type { ProjectRule } from '../../steps/rules/project/parse-rules.js';
import { appliesTo, runRules } from '../../steps/rules/project/run-rules.js';
import type { WorkingTree } from '../working-tree.js';

interface MatchCount {
  matches: number;
  files: number;
  filesSearched: number;
  tooLarge: number;
  samples: string[];
}

const SAMPLES = 5;

export async function countMatches(rule: ProjectRule, { tree, files }: WorkingTree): Promise<MatchCount> {
  const count: MatchCount = { matches: 0, files: 0, filesSearched: 0, tooLarge: 0, samples: [] };
  for (const file of files.filter((each) => appliesTo(rule, each))) {
    if (((await tree.size(file)) ?? 0) > LIMITS.parseBytes) {
      count.tooLarge++;
      continue;
    }
    const matches = runRules([rule], file, (await tree.read(file)) ?? '');
    count.filesSearched++;
    count.matches += matches.length;
    if (matches.length > 0) count.files++;
    for (const { line, code } of matches.slice(0, SAMPLES - count.samples.length)) {
      count.samples.push(`${file}:${line}  ${code.split('\n', 1)[0]?.trim().slice(0, 80)}`);
    }
  }
  return count;
}

export function describeCount({ matches, files, filesSearched, tooLarge, samples }: MatchCount): string[] {
  const advice = 'Only new matches will be reported. If any of these is good code, the rule is too broad.';
  return [
    `It has ${matches} ${matches === 1 ? 'match' : 'matches'} in this repository, in ${files} of the ${filesSearched} files that it covers.`,
    ...samples.map((sample) => `  ${terminalLine(sample)}`),
    ...(matches > 0 ? [advice] : []),
    ...(filesSearched === 0 ? ['It covers no file here, so check its `files` and `ignores`.'] : []),
    ...(tooLarge > 0 ? [`Files too large to search: ${tooLarge}.`] : []),
  ];
}
