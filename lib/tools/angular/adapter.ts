import { folderOf, isFixture, joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { parseJsonc } from '../../source/graph/read-layout.js';
import { readLeniently } from '../../source/within-limits.js';
import { readTscArguments } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

const PACKAGE = '@angular/compiler-cli';

interface Project {
  architect?: Project['targets'];
  targets?: { build?: { options?: { tsConfig?: unknown }; configurations?: Record<string, { tsConfig?: unknown }> } };
}

export const angular: TypeChecker = {
  name: 'angular',
  kind: 'types',
  step: 'types',
  package: PACKAGE,
  templates: /\.(?:html|svg|s?css|less|sass)$/,
  recognises: ({ program }) => program === 'ngc',
  read(call, exists) {
    const request = readTscArguments(call, exists);
    const own = call.args.find((arg) => /^--(?:i18n|missingTranslation)/.test(arg));
    if (own) return `it has the argument ${own}`;
    // ngc has no build mode. Where only a tsconfig implies it, what that refers to is what there is to check.
    return typeof request === 'string' ? request : { ...request, followsReferences: !('script' in call) };
  },
  commandFor: (name) => ['ngc', '-p', name, '--noEmit'],
  suits: (declares, text) => declares(PACKAGE) && text.includes('"angularCompilerOptions"'),
  builtProjects,
  check: async (run) => (await import('../typescript/check.js')).askCompiler(run, 'angular', PACKAGE),
};

/** The tsconfig of each build target in an angular.json. */
async function builtProjects(snapshot: Snapshot): Promise<{ dir: string; config: string }[]> {
  const files = [...(await snapshot.files()).keys()].filter((file) => /(?:^|\/)angular\.json$/.test(file));
  const found = files.map(async (file) => {
    const dir = folderOf(file);
    const written = parseJsonc(await readLeniently(snapshot, file)) as { projects?: Record<string, Project | null> };
    return Object.values((isFixture(file) ? {} : written?.projects) ?? {}).flatMap((project) => {
      const { options, configurations } = (project?.architect ?? project?.targets)?.build ?? {};
      const name = options?.tsConfig ?? configurations?.development?.tsConfig ?? configurations?.production?.tsConfig;
      return typeof name === 'string' ? { dir, config: joinPath(dir, name) } : [];
    });
  });
  return (await Promise.all(found)).flat();
}
