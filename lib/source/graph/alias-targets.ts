import { joinPath } from '../../basics/repository-paths.js';
import { isString } from './package-entries.js';
import type { TsOptions } from './read-layout.js';

/** As in TypeScript, an exact pattern of `paths` wins, then the one with the longest prefix; `baseUrl` comes last. */
export function aliasTargets(specifier: string, home: string, { baseUrl, paths }: TsOptions): string[] {
  let best = { rank: -1, star: '', targets: [] as unknown };
  for (const pattern in paths?.patterns) {
    const [prefix = '', suffix] = pattern.split('*');
    const rest = specifier.slice(prefix.length);
    if (!specifier.startsWith(prefix) || (suffix === undefined ? rest !== '' : !rest.endsWith(suffix))) continue;
    const rank = suffix === undefined ? Infinity : prefix.length;
    const star = rest.slice(0, rest.length - (suffix?.length ?? 0));
    if (rank > best.rank) best = { rank, star, targets: paths.patterns[pattern] };
  }
  const targets = [best.targets]
    .flat()
    .filter(isString)
    .map((target) => {
      const root = target.startsWith('${configDir}') ? home : (baseUrl ?? paths?.dir ?? '');
      return joinPath(
        root,
        target.replace('${configDir}', '').replace('*', () => best.star),
      );
    });
  return baseUrl === undefined ? targets : [...targets, joinPath(baseUrl, specifier)];
}
