import path from 'node:path';
import { readLeniently } from '../../lib/internal.js';
import { fileKind, isScript, type ImportGraph, type Snapshot } from '../../lib/step-api.js';

const SETTINGS =
  /(?:^|\/)(?:package|project|angular|manifest|vercel|nodemon|deno|nest-cli|function)\.json$|\.(?:html?|ya?ml|toml|sh|ejs|erb|pug|hbs)$|(?:^|\/)(?:\w*Dockerfile[^/]*|Procfile|Makefile|\.\w+rc(?:\.json)?)$/;
const LOCKFILE = /-lock\.\w+$/;
const MAX_SETTINGS_FILES = 1000;
const MAX_BYTES = 512 * 1024;
const WORD = /[\w@$.*/[\]-]+/g;
const QUOTED = /(["'`])([\w@$.*/[\]-]{1,300})\1/g;
const COMPUTED_PATH = /["'`](\.\.?\/[\w./-]{0,300})(?:\$\{|[*{]|["']\s*\+)|\bcontext\(\s*["'`](\.[\w./-]{0,300})/g;
const BESIDE =
  /\b(?:readdir\w*|require|import|glob\w*)\s*\(\s*(?:[\w.]+\(\s*)?(?:`\$\{)?__dirname(?:\}|\s*[,+]\s*["'`])?([\w./-]{0,300})/g;
const LEADING = /^(?:\.{0,2}\/|(?:src|dist|build|lib|out)\/)*/;

/**
 * Whether a file may be loaded in a way that the import graph cannot see: a script or setting names it, a string
 * holds its path, or a computed import covers its folder. `nearby` is the code to search besides all settings.
 */
export async function findMentions(snapshot: Snapshot, nearby: Iterable<string>): Promise<(file: string) => boolean> {
  const [files, graph] = await Promise.all([snapshot.files(), snapshot.imports()]);
  const isSettings = (file: string): boolean =>
    isScript(file) ? fileKind(file) === 'config' : SETTINGS.test(file) && !LOCKFILE.test(file);
  const settings = [...files.keys()]
    .filter(isSettings)
    .sort((a, b) => a.length - b.length)
    .slice(0, MAX_SETTINGS_FILES);
  const opaque = new Set(graph.opaqueFiles());
  const tails = new Set<string>();
  const folders = new Set<string>();
  const search = async (file: string): Promise<void> => {
    const text = ((await snapshot.size(file)) ?? 0) <= MAX_BYTES ? await readLeniently(snapshot, file) : '';
    for (const word of isScript(file) ? pathsInCode(file, text, graph) : (text.match(WORD) ?? [])) {
      if (!/\/|\.[cm]?[jt]sx?$/.test(word)) continue;
      tails.add(withoutExtension(word.replace(LEADING, '')));
      tails.add(withoutExtension(graph.resolve(`./${word}`, file) ?? ''));
    }
    if (opaque.has(file)) for (const folder of computedFolders(file, text)) folders.add(folder);
  };
  await Promise.all([...new Set([...settings, ...opaque, ...nearby])].map(search));
  // Every folder has one, so this names none in particular.
  tails.delete('index');

  return (file) => {
    const parts = withoutExtension(file).split('/');
    const isNamed = parts.some((_, at) => tails.has(parts.slice(at).join('/')));
    return isNamed || [...folders].some((folder) => file.startsWith(folder));
  };
}

/** Strings that are not the specifiers of imports that we can follow. */
function pathsInCode(file: string, text: string, graph: ImportGraph): string[] {
  const imports = graph.importsOf(file);
  const specifiers = new Set(imports.map(({ specifier }) => specifier));
  const strings = Array.from(text.matchAll(QUOTED), ([, , content = '']) => content).filter(
    (content) => !specifiers.has(content),
  );
  // Behind an alias that only a bundler's config explains, the rest of the path is all there is to go by.
  const aliased = imports.filter(({ target, specifier }) => target === undefined && /^[^.].*\//.test(specifier));
  return [
    ...strings,
    ...aliased
      .flatMap(({ specifier }) => [specifier, specifier.replace(/^[^/]*/, '.')])
      .flatMap((tail) => [tail, `${tail}/index`]),
  ];
}

/** The starts of the paths that a file's computed imports can reach. */
function computedFolders(file: string, text: string): string[] {
  const starts = [
    ...Array.from(text.matchAll(COMPUTED_PATH), ([, start, folder]) => start ?? `${folder}/`),
    ...Array.from(text.matchAll(BESIDE), ([, folder]) => `./${folder || '.'}`),
  ];
  return starts.map((start) => path.posix.join(path.posix.dirname(file), start).replace(/^\.\/?$/, ''));
}

function withoutExtension(file: string): string {
  return file.replace(/\.\w+$/, '');
}
