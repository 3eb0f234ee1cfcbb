import { fileKind, globMatcher, parseConfig, VerifyError, type Config, type Snapshot } from '../../../lib/step-api.js';
import { doesNothing } from './commands.js';
import { isSame, missingFrom, shown, strings } from './data.js';
import { loosens, loosensIf, mayLoosen, type Edit, type Loosening } from './loosening.js';
import { formerPaths, ignoredByGit, listed, samplePath, samplesFor } from './paths.js';

export const CONFIG_FILE = 'verify.config.json';

type Globs = string | readonly string[] | undefined;
/** The paths, real or possible, that the first globs match and the second do not. */
type Difference = (globs: Globs, others: Globs) => string[];

const LEVELS = { off: 0, warning: 1, error: 2 };
const WARNS_BY_DEFAULT =
  /^dead-code|\/(?:explicit-any|changed-expectation|changed-tests|mock-own-module|compat-shim|already-failing|not-checked)$/;
const DEFAULT_FILE_LINES = 500;
const DEFAULT_MUTANTS = 60;

/** verify.config.json, key by key. A missing file stands for the defaults. */
export async function compareOwnConfig(edit: Edit): Promise<Loosening[]> {
  // A repository's first commit has no gate to loosen.
  if ((await edit.base.files()).size === 0) return [];
  const [before, after] = await Promise.all([configOf(edit.base), configOf(edit.tree)]);
  const found = await compareConfigs(before ?? {}, after ?? {}, edit);
  // A first configuration sets the gate. The reviewer is told where it asks less than the defaults.
  if (!before) return found.flatMap(({ isCertain, what, near }) => (isCertain ? mayLoosen(what, near) : []));
  return after || found.length > 0
    ? found
    : [mayLoosen('The configuration is gone, so the next change may bring its own')];
}

async function compareConfigs(before: Config, after: Config, { base, tree }: Edit): Promise<Loosening[]> {
  const files = [...(await tree.files()).keys()];
  const isIgnored = await ignoredByGit(base);
  const baseFiles = [...(await base.files()).keys()];
  const formerPath = await formerPaths({ base, tree });
  const difference = (globs: Globs, others: Globs, samples: readonly string[] = []): string[] => {
    const [inFirst, inSecond] = [globMatcher(globs ?? []), globMatcher(others ?? [])];
    return [...files, ...samples].filter(
      (path) => inFirst(path) && !inSecond(path) && !isIgnored(path) && fileKind(path) !== 'docs',
    );
  };
  const grown = (key: string, old: Globs, now: Globs): Loosening[] => {
    const wasLeftOut = globMatcher(old ?? []);
    const samples = samplesFor(missingFrom(strings(old), strings(now)), files);
    const paths = difference(now, old, samples).filter((path) => !wasLeftOut(formerPath(path)));
    if (paths.length > 0) return [loosens(`"${key}" now leaves out ${listed(paths)}`, key.split('.').at(-1))];
    const added = missingFrom(strings(old), strings(now)).filter(
      (glob) => !glob.startsWith('!') && !globMatcher(old ?? [])(samplePath(glob)),
    );
    return added.length > 0 ? [mayLoosen(`"${key}" gained ${shown(added)}`, added[0])] : [];
  };
  const shrunk: Difference = (old, now) => {
    const [was, is] = [globMatcher(old ?? []), globMatcher(now ?? [])];
    const movedOut = files.filter(
      (path) => formerPath(path) !== path && was(formerPath(path)) && !was(path) && !is(path),
    );
    const samples = samplesFor(missingFrom(strings(now), strings(old)), baseFiles);
    return [...difference(old, now, samples), ...(isSame(old, now) ? [] : movedOut)];
  };
  const unmutated = after.mutation?.include
    ? shrunk(before.mutation?.include ?? '**', after.mutation.include).filter((path) => fileKind(path) === 'source')
    : [];
  const hasFewerPlugins = (after.plugins?.length ?? 0) < (before.plugins?.length ?? 0);
  const limit = (key: string, looser: 1 | -1, read: (config: Config) => number): Loosening[] => {
    const [was, is] = [read(before), read(after)];
    return Math.sign(is - was) === looser ? [loosens(`"${key}" went from ${was} to ${is}`, key)] : [];
  };
  return [
    ...compareSeverity(before.severity ?? {}, after.severity ?? {}),
    ...grown('ignore', before.ignore, after.ignore),
    ...grown('mutation.exclude', before.mutation?.exclude, after.mutation?.exclude),
    ...(unmutated.length > 0 ? [loosens(`"mutation.include" now leaves out ${listed(unmutated)}`, 'include')] : []),
    ...limit('maxMutants', -1, ({ mutation }) => mutation?.maxMutants ?? DEFAULT_MUTANTS),
    ...limit('maxFileLines', 1, ({ constraints }) => constraints?.maxFileLines ?? DEFAULT_FILE_LINES),
    ...compareRisk(before, after, shrunk),
    ...compareContexts(before, after, difference),
    ...compareTools(before, after, shrunk),
    ...missingFrom(before.scripts?.skip, after.scripts?.skip).map((script) =>
      loosens(`The script "${script}" is no longer run`, `"${script}"`),
    ),
    ...missingFrom(before.waivers?.selfService, after.waivers?.selfService).map((step) =>
      loosens(`Findings of ${step} can now be waived without a person`, 'selfService'),
    ),
    ...missingFrom(after.plugins?.map(plain), before.plugins?.map(plain)).map((plugin) =>
      loosensIf(hasFewerPlugins || files.includes(plugin), `The plugin ${plugin} is no longer loaded`),
    ),
  ];
}

export function plain(path: string): string {
  return path.replace(/^\.\//, '');
}

/** Undefined if there is none, or it does not load. */
async function configOf(snapshot: Snapshot): Promise<Config | undefined> {
  const text = await snapshot.read(CONFIG_FILE);
  try {
    return text === undefined ? undefined : await parseConfig(text);
  } catch (error) {
    if (error instanceof VerifyError) return undefined;
    throw error;
  }
}

function compareSeverity(before: NonNullable<Config['severity']>, after: NonNullable<Config['severity']>): Loosening[] {
  const levelOf = (levels: typeof before, key: string): keyof typeof LEVELS =>
    levels[key] ?? levels[key.split('/')[0] ?? ''] ?? (WARNS_BY_DEFAULT.test(key) ? 'warning' : 'error');
  return Object.keys({ ...before, ...after }).flatMap((key) => {
    const [was, is] = [levelOf(before, key), levelOf(after, key)];
    return LEVELS[is] < LEVELS[was] ? [loosens(`The severity of ${key} went from ${was} to ${is}`, `"${key}"`)] : [];
  });
}

function compareRisk(before: Config, after: Config, shrunk: Difference): Loosening[] {
  return (before.constraints?.risk ?? []).flatMap((old) =>
    (['maxChangedLines', 'maxChangedFiles'] as const).flatMap((key) => {
      const limit = old[key];
      const asStrict = (after.constraints?.risk ?? []).filter((now) => (now[key] ?? Infinity) <= (limit ?? Infinity));
      const held = asStrict.flatMap(({ path }) => path);
      const freed = limit === undefined ? [] : shrunk(old.path, held);
      return freed.length > 0 ? [loosens(`"${key}" of ${limit} no longer holds for ${shown(old.path)}`, key)] : [];
    }),
  );
}

function compareContexts(before: Config, after: Config, difference: Difference): Loosening[] {
  const [olds, nows] = [before.boundaries?.contexts ?? {}, after.boundaries?.contexts ?? {}];
  const heirOf = (name: string): string | undefined =>
    name in nows ? name : Object.keys(nows).find((other) => isSame(nows[other]?.path, olds[name]?.path));
  const everyPath = Object.values(nows).flatMap(({ path }) => path);
  return Object.entries(olds).flatMap(([name, old]): Loosening[] => {
    const now = nows[heirOf(name) ?? ''];
    const freed = difference(old.path, everyPath);
    const found = freed.length > 0 ? [loosens(`The context ${name} no longer holds ${listed(freed)}`, name)] : [];
    if (!now)
      return freed.length === 0 && difference(old.path, []).length > 0
        ? [mayLoosen(`The context ${name} was merged into another`)]
        : found;
    // A context that is new restricts files that anything could import before.
    const inherited = new Set(Object.keys(olds).map(heirOf));
    const allowed = missingFrom(old.dependsOn?.map(heirOf), now.dependsOn).filter((other) => inherited.has(other));
    if (allowed.length > 0)
      found.push(loosens(`The context ${name} may now import ${allowed.join(', ')}`, `"${name}"`));
    const opened = old.public ? difference(now.public ?? now.path, old.public) : [];
    const isWidened =
      old.public &&
      (!now.public || (now.public.length > old.public.length && missingFrom(old.public, now.public).length > 0));
    if (isWidened || opened.length > 0) found.push(loosens(`More of the context ${name} is public`, `"${name}"`));
    for (const key of ['forbidPackages', 'ownsPackages', 'forbidWords'] as const) {
      for (const item of missingFrom(now[key], old[key]))
        found.push(loosens(`"${key}" of the context ${name} lost ${item}`, `"${name}"`));
    }
    return found;
  });
}

function compareTools(before: Config, after: Config, shrunk: Difference): Loosening[] {
  const found: Loosening[] = [];
  for (const old of before.commands ?? []) {
    const now =
      after.commands?.find(({ name }) => name === old.name) ?? after.commands?.find(({ run }) => isSame(run, old.run));
    const freed = now?.files ? shrunk(old.files ?? '**', now.files) : [];
    if (!now) found.push(loosens(`The command ${old.name} is gone`));
    else if (freed.length > 0)
      found.push(loosens(`The command ${old.name} no longer runs for ${listed(freed)}`, old.name));
    else if (!isSame(old.run, now.run))
      found.push(
        loosensIf(doesNothing(now.run.join(' ')), `The command ${old.name} now runs ${shown(now.run)}`, old.name),
      );
  }
  const [old, now] = [before.tests, after.tests];
  if (now?.command && !isSame(old?.command, now.command))
    found.push(
      loosensIf(doesNothing(now.command.join(' ')), `The tests are now run by ${shown(now.command)}`, 'command'),
    );
  else if (old?.runner && old.runner !== now?.runner)
    found.push(mayLoosen(`The test runner is no longer ${old.runner}`, 'runner'));
  if (!isSame(old?.env ?? {}, now?.env ?? {})) found.push(mayLoosen('The environment of the tests changed', 'env'));
  for (const [name, scope] of Object.entries(before.scopes ?? {})) {
    const heir = after.scopes?.[name];
    const lost = missingFrom(heir?.dependsOn, scope.dependsOn);
    if (lost.length > 0)
      found.push(loosensIf(heir !== undefined, `The scope ${name} no longer depends on ${lost.join(', ')}`, name));
    else if (shrunk(scope.path, heir?.path).length > 0)
      found.push(mayLoosen(`The scope ${name} holds other files`, name));
  }
  return found;
}
