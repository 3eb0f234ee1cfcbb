import { isBuiltin } from 'node:module';
import { remember } from '../../lib/internal.js';
import { globMatcher, type Config, type Import } from '../../lib/step-api.js';

export type ContextsConfig = NonNullable<NonNullable<Config['boundaries']>['contexts']>;

export type Context = ContextsConfig[string] & { name: string };

/** What is wrong with an import. `subject` is the file or package that it reaches. */
export type Offence = { subject: string } & (
  | { rule: 'forbidden-dependency' | 'private-import'; owner: Context }
  | { rule: 'forbidden-package'; owner: Context | undefined }
);

type Matcher = (path: string) => boolean;

/** Which context a file is in, and what each may import. */
export class ContextMap {
  readonly all: readonly Context[];
  private readonly claims: { context: Context; matches: Matcher }[];
  private readonly owners = new Map<string, Context | undefined>();
  private readonly matchers = new Map<readonly string[], Matcher>();

  constructor(config: ContextsConfig = {}) {
    this.all = Object.entries(config).map(([name, context]) => ({ ...context, name }));
    this.claims = this.all
      .flatMap((context) => positiveGlobs(context.path).map((glob) => ({ context, glob })))
      .sort((a, b) => fixedStart(b.glob) - fixedStart(a.glob) || fixedText(b.glob) - fixedText(a.glob))
      .map(({ context, glob }) => ({
        context,
        matches: globMatcher([glob, ...[context.path].flat().filter(isExclusion)]),
      }));
  }

  /** Where paths overlap, the most specific one wins. */
  contextOf(path: string): Context | undefined {
    return remember(this.owners, path, () => this.claims.find(({ matches }) => matches(path))?.context);
  }

  offence(from: Context, entry: Import): Offence | undefined {
    const { target } = entry;
    const owner = target === undefined ? undefined : this.contextOf(target);
    if (owner === from) return undefined;
    if (target !== undefined && owner) {
      if (!from.dependsOn?.includes(owner.name)) return { rule: 'forbidden-dependency', subject: target, owner };
      if (owner.public && !this.matcher(owner.public, globMatcher)(target)) {
        return { rule: 'private-import', subject: target, owner };
      }
    }
    return this.packageOffence(from, entry, owner);
  }

  private packageOffence(from: Context, entry: Import, home: Context | undefined): Offence | undefined {
    const module = packagePath(entry);
    if (module === undefined) return undefined;
    const lists = (names?: readonly string[]): boolean => !!names && this.matcher(names, packageMatcher)(module);
    const subject = entry.packageName ?? module;
    if (lists(from.forbidPackages)) return { rule: 'forbidden-package', subject, owner: undefined };
    const owner = lists(from.ownsPackages) ? undefined : this.all.find(({ ownsPackages }) => lists(ownsPackages));
    return owner && owner !== home ? { rule: 'forbidden-package', subject, owner } : undefined;
  }

  private matcher(globs: readonly string[], compile: (globs: readonly string[]) => Matcher): Matcher {
    return remember(this.matchers, globs, () => compile(globs));
  }
}

/** The package and subpath that an import names; for one of Node's own, without `node:`. */
export function packagePath({ specifier, packageName, target }: Import): string | undefined {
  if (packageName !== undefined) return specifier.startsWith(packageName) ? specifier : packageName;
  return target === undefined && isBuiltin(specifier) ? specifier.replace(/^node:/, '') : undefined;
}

function packageMatcher(names: readonly string[]): Matcher {
  return globMatcher(names.map((name) => name.replace(/^node:/, '')).flatMap((name) => [name, `${name}/**`]));
}

export function positiveGlobs(globs: string | readonly string[]): string[] {
  const wanted = [globs].flat().filter((glob) => !isExclusion(glob));
  return wanted.length > 0 ? wanted : ['**'];
}

function isExclusion(glob: string): boolean {
  return /^!(?!\()/.test(glob);
}

function fixedStart(glob: string): number {
  return `${glob.replace(/^\.?\/|\/$/g, '')}/*`.search(/[*?{]/);
}

function fixedText(glob: string): number {
  return glob.replace(/[*?/]/g, '').length;
}
