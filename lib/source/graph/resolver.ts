import { isBuiltin } from 'node:module';
import { groupBy } from '../../basics/group-by.js';
import { remember } from '../../basics/memo.js';
import { foldersUp, isWithin, joinPath, folderOf } from '../../basics/repository-paths.js';
import { DEPENDENCY_FIELDS } from '../../project/find-packages.js';
import type { Import } from '../types.js';
import { aliasTargets } from './alias-targets.js';
import { FileFinder } from './file-finder.js';
import { mainEntries, mappedEntries, sourcesOfOutput, withoutOutputExtension } from './package-entries.js';
import type { Layout } from './read-layout.js';
import { unbuiltEntry, type Unbuilt } from './unbuilt-entry.js';

export interface Resolution extends Pick<Import, 'target' | 'packageName'> {
  /** It may well name a repository file, but there is no telling which. */
  unknown: boolean;
  unbuilt?: Unbuilt;
}

type Package = Layout['packages'][number];

/** The settings that apply in a folder, nearest first. */
interface Surroundings {
  packages: Package[];
  projects: Layout['projects'];
}

interface Request extends Surroundings {
  typescript: boolean;
  isRequire: boolean;
  /** Set on the way, when a path leads to a source only as its build output. */
  output?: string;
}

const PACKAGE_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/;
/** Test runners supply these whether or not a package.json lists them. */
const PROVIDED = /^(?:@jest\/globals|vitest)$/;
const NOTHING: Resolution = { target: undefined, packageName: undefined, unknown: false };

/** Resolves specifiers against a list of files, as Node, TypeScript and bundlers do between them. */
export class Resolver {
  readonly finder: FileFinder;
  private readonly packageAt: Map<string, Package>;
  private readonly packagesNamed: Map<string | undefined, Package[]>;
  private readonly projectsAt: Map<string, Layout['projects']>;
  private readonly surroundings = new Map<string, Surroundings>();
  private readonly declared = new Set<string>();

  constructor(files: Pick<ReadonlySet<string>, 'has'>, layout: Layout) {
    this.finder = new FileFinder(files, new Map(layout.links));
    this.packageAt = new Map(layout.packages.map((found) => [found.dir, found]));
    this.projectsAt = groupBy(layout.projects, ({ dir }) => dir);
    this.packagesNamed = groupBy(layout.packages, ({ manifest }) => manifest.name);
    for (const found of layout.packages) {
      for (const field of DEPENDENCY_FIELDS) for (const name in found.manifest[field]) this.declared.add(name);
    }
  }

  resolve(importer: string, written: string, kind: Import['kind']): Resolution {
    // Bundlers allow loaders before a path and a query after it.
    const specifier = written.slice(written.lastIndexOf('!') + 1).replace(/\?.*/s, '');
    const dir = folderOf(importer);
    const request: Request = {
      ...this.around(dir),
      typescript: /\.[cm]?tsx?$/.test(importer),
      isRequire: kind === 'require',
    };
    const resolution = this.locate(dir, specifier, request);
    const { output } = request;
    if (output === undefined || 'unbuilt' in resolution) return resolution;
    return { ...resolution, unbuilt: { code: output, types: output } };
  }

  private locate(dir: string, specifier: string, request: Request): Resolution {
    const installed = /^\..*\/node_modules\/(.+)/.exec(specifier)?.[1];
    if (installed) return this.bare(installed, request);
    if (/^\.\.?(?:\/|$)/.test(specifier)) return { ...NOTHING, target: this.relative(dir, specifier, request) };
    if (isBuiltin(specifier) || /^[a-z][\w-]*:/i.test(specifier)) return NOTHING;
    if (specifier.startsWith('#')) return this.subpathImport(specifier, request);
    return this.bare(specifier, request);
  }

  private relative(dir: string, specifier: string, request: Request): string | undefined {
    const path = joinPath(dir, specifier);
    const found = /(?:^|\/)\.{0,2}$/.test(specifier) ? this.folder(path, request) : this.path(path, request);
    if (found !== undefined) return found;
    const rootDirs = request.projects[0]?.options.rootDirs ?? [];
    const root = rootDirs.find((candidate) => path.startsWith(`${candidate}/`));
    const merged = root === undefined ? [] : rootDirs.map((other) => joinPath(other, path.slice(root.length)));
    return first(merged, (other) => this.path(other, request)) ?? this.sourceOf(path, request);
  }

  private subpathImport(specifier: string, request: Request): Resolution {
    const [owner] = request.packages;
    const entries = owner ? mappedEntries(owner.manifest, specifier, request.isRequire) : [];
    if (entries[0] !== undefined && !entries[0].startsWith('.')) return this.bare(entries[0], request);
    const target = (owner && this.entry(owner, entries, request)) ?? this.aliased(specifier, request);
    return { ...NOTHING, target, unknown: target === undefined };
  }

  private bare(specifier: string, request: Request): Resolution {
    const name = PACKAGE_NAME.exec(specifier)?.[0];
    const workspace = name === undefined ? undefined : this.workspace(name, request);
    const aliased = this.aliased(specifier, request);
    const subpath = `.${specifier.slice(name?.length)}`;
    if (aliased !== undefined) {
      const found = { target: aliased, packageName: workspace && name, unknown: false };
      const code =
        workspace && request.output === undefined && unbuiltEntry(this.finder, workspace, subpath, request)?.code;
      return code ? { ...found, unbuilt: { dir: workspace.dir, code, isAliased: true } } : found;
    }
    if (name === undefined) {
      const target = this.conventional(specifier, request);
      return { ...NOTHING, target, unknown: target === undefined };
    }
    if (!workspace) {
      const isKnown = this.declared.has(name) || this.declared.has(`@types/${name}`) || PROVIDED.test(name);
      return { target: undefined, packageName: name, unknown: !isKnown };
    }
    const exported = mappedEntries(workspace.manifest, subpath, request.isRequire);
    const fallbacks = subpath === '.' ? ['.'] : [subpath, `src/${subpath}`];
    const target = this.entry(workspace, exported, request) ?? this.entry(workspace, fallbacks, request);
    const unbuilt = unbuiltEntry(this.finder, workspace, subpath, request);
    // Where a tsconfig leads to a package's sources, it is consumed from source, style sheets and all.
    const asked = { ...request, output: undefined };
    if (unbuilt && this.aliased(name, asked) !== undefined && asked.output === undefined) unbuilt.isAliased = true;
    return { target, packageName: name, unknown: target === undefined, unbuilt };
  }

  private workspace(name: string, { packages }: Request): Package | undefined {
    for (const { dir, manifest } of packages) {
      if (manifest.name === name && manifest.exports) return this.packageAt.get(dir);
      const range = first(DEPENDENCY_FIELDS, (field) => manifest[field]?.[name]);
      const linked = /^(?:(?:file|link|portal):|workspace:(?=\.))(.+)$/.exec(String(range))?.[1];
      if (linked !== undefined) return this.packageAt.get(joinPath(dir, linked));
    }
    // A package does not import itself by the name of an installed one that it wraps.
    return this.packagesNamed.get(name)?.find((found) => found !== packages[0] || !this.declared.has(name));
  }

  private aliased(specifier: string, request: Request): string | undefined {
    return first(request.projects, ({ dir, options }) =>
      first(aliasTargets(specifier, dir, options), (path) => this.path(path, request) ?? this.sourceOf(path, request)),
    );
  }

  /** Aliases that frameworks set up in files that are generated, or that only running them would explain. */
  private conventional(specifier: string, request: Request): string | undefined {
    const [, alias, rest = ''] = /^([@~]{0,2}|\$lib)\/(.*)$/s.exec(specifier) ?? [];
    const roots = alias === undefined ? [] : alias === '$lib' ? ['src/lib'] : ['src', 'app', '.'];
    return first(roots, (root) => this.path(joinPath(request.packages[0]?.dir ?? '', root, rest), request));
  }

  private entry({ dir }: Package, entries: readonly string[], request: Request): string | undefined {
    const paths = entries.map((entry) => joinPath(dir, entry));
    return first(paths, (path) => this.path(path, request) ?? this.sourceOf(path, request));
  }

  private path(path: string, request: Request): string | undefined {
    return this.finder.file(path, request.typescript) ?? this.folder(path, request);
  }

  private folder(path: string, request: Request): string | undefined {
    const file = (entry: string): string | undefined => this.finder.file(joinPath(path, entry), request.typescript);
    const manifest = this.packageAt.get(this.finder.realPath(path))?.manifest;
    if (!manifest) return file('index');
    const main = (entry: string): string | undefined =>
      file(entry) ?? file(`${entry}/index`) ?? this.sourceOf(joinPath(path, entry), request);
    const found = first(mainEntries(manifest), main) ?? first(['index', 'src/index', 'src/main'], file);
    // Every tool falls back to a folder's index where its entry has not been built.
    if (found !== undefined && found === file('index')) request.output = undefined;
    return found;
  }

  /** The source of a build output that git does not hold. */
  private sourceOf(output: string, request: Request): string | undefined {
    const { packages, projects } = this.around(folderOf(output));
    const dir = packages[0]?.dir ?? '';
    const configured = projects.flatMap(({ dir: home, options: { outDir, rootDir } }) =>
      outDir !== undefined && output.startsWith(`${outDir}/`)
        ? [rootDir ?? joinPath(home, 'src'), home].map((root) =>
            joinPath(root, withoutOutputExtension(output.slice(outDir.length))),
          )
        : [],
    );
    const file = (path: string): string | undefined => this.finder.file(path, request.typescript);
    const isOutputFolder = (folder: string): boolean =>
      (packages[0]?.outputs ?? []).some((named) => isWithin(folder, named) && !file(joinPath(dir, named)));
    const guessed = sourcesOfOutput(dir === '' ? output : output.slice(dir.length + 1), isOutputFolder);
    const candidates = [...configured, ...guessed.map((source) => joinPath(dir, source))];
    if (candidates.length > 0) request.output ??= output;
    return first(candidates, (path) => file(path) ?? file(joinPath(path, 'index')));
  }

  private around(dir: string): Surroundings {
    return remember(this.surroundings, dir, () => {
      const folders = [...foldersUp(dir)];
      return {
        packages: folders.flatMap((folder) => this.packageAt.get(folder) ?? []),
        projects: folders.flatMap((folder) => this.projectsAt.get(folder) ?? []),
      };
    });
  }
}

function first<T, R>(candidates: Iterable<T>, attempt: (candidate: T) => R | undefined): R | undefined {
  for (const candidate of candidates) {
    const result = attempt(candidate);
    if (result !== undefined) return result;
  }
  return undefined;
}
