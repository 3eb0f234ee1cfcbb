import { folderOf, isFixture, isWithin } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { Check } from '../../project/checks/types.js';

/** The configuration files of a tree that have such a name. */
export async function configFiles(snapshot: Snapshot, name: RegExp): Promise<string[]> {
  const [files, links] = await Promise.all([snapshot.files(), snapshot.links()]);
  return [...files.keys(), ...links.keys()].filter((file) => name.test(file) && !isFixture(file));
}

/**
 * The outermost folders that hold a tool's configuration, less those where a script already says how the code is
 * linted. The tool finds nested configurations by itself.
 */
export async function unscriptedFolders(
  snapshot: Snapshot,
  found: readonly Check[],
  config: RegExp,
): Promise<string[]> {
  const folders = [...new Set((await configFiles(snapshot, config)).map(folderOf))];
  const scripted = found.filter(({ script, kind, tools }) => script && kind === 'lint' && tools.length > 0);
  return folders.filter(
    (dir) =>
      !folders.some((outer) => outer !== dir && isWithin(outer, dir)) &&
      !scripted.some((check) => isWithin(check.dir, dir) || isWithin(dir, check.dir)),
  );
}
