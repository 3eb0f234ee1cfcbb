import type { Manifest } from '../../source/types.js';
import type { CheckKind } from '../checks/types.js';
import { declaresDependency, findInstalled } from '../installed-package.js';

/** A framework that generates types, and with them often the tsconfig that every tool reads. */
export interface Framework {
  package: string;
  /** The first version that has the command. */
  since?: string;
  command: string;
  env?: Record<string, string>;
  folder: string;
  /** An application has one of each list. A library that only depends on the framework does not. */
  marks: string[][];
  /** The files whose text it reads, besides those at the top of the package. Of the others, only the names count. */
  reads?: RegExp;
  /** It reads the workspace packages that the application depends on as well. */
  hasLayers?: boolean;
  neededBy: CheckKind[];
}

const TYPED: CheckKind[] = ['types', 'lint', 'other'];
const configs = (name: string): string[] => ['ts', 'js', 'mjs', 'mts'].map((end) => `${name}.config.${end}`);

const FRAMEWORKS: Framework[] = [
  {
    package: 'next',
    since: '15.5',
    command: 'next typegen',
    // Outside CI, it would install the packages of types that it misses.
    env: { CI: '1', NEXT_TELEMETRY_DISABLED: '1' },
    folder: '.next',
    marks: [['app', 'pages', 'src/app', 'src/pages'], ['tsconfig.json']],
    neededBy: TYPED,
  },
  {
    package: '@sveltejs/kit',
    command: 'svelte-kit sync',
    folder: '.svelte-kit',
    marks: [[...configs('svelte'), 'src/app.html']],
    reads: /\/\+[^/]*\.[jt]s$|\/params[/.]|^src\/[^/]+$/,
    neededBy: [...TYPED, 'tests'],
  },
  {
    package: 'nuxt',
    command: 'nuxt prepare',
    env: { NUXT_TELEMETRY_DISABLED: '1' },
    folder: '.nuxt',
    marks: [configs('nuxt')],
    reads: /\.[cm]?[jt]s$|(?:^|\/)(?:pages|locales)\//,
    hasLayers: true,
    neededBy: [...TYPED, 'tests'],
  },
  {
    package: '@react-router/dev',
    since: '7',
    command: 'react-router typegen',
    folder: '.react-router',
    marks: [[...configs('react-router'), 'app/routes.ts']],
    reads: /\/routes\.[jt]s$/,
    neededBy: TYPED,
  },
  {
    package: 'astro',
    since: '2',
    command: 'astro sync',
    env: { ASTRO_TELEMETRY_DISABLED: '1' },
    folder: '.astro',
    marks: [configs('astro')],
    reads: /^src\/(?:content|live)(?:\.config\.|\/)/,
    neededBy: [...TYPED, 'tests'],
  },
];

/** The framework of the application in `dir`, an absolute path. `manifests` are its own and the root's. */
export function frameworkOf(
  dir: string,
  manifests: readonly Manifest[],
  has: (entry: string) => boolean,
): Framework | undefined {
  return FRAMEWORKS.find(({ package: name, since = '0', marks }) => {
    const [own = {}] = manifests;
    // Where only the root declares it, any package with a folder called app would pass for an application.
    const isDeclared =
      declaresDependency(own, name) ||
      (manifests.some((manifest) => declaresDependency(manifest, name)) &&
        (name !== 'next' || configs(name).some(has)));
    if (!isDeclared || !marks.every((list) => list.some(has))) return false;
    return (findInstalled(name, dir)?.version.localeCompare(since, 'en', { numeric: true }) ?? -1) >= 0;
  });
}
