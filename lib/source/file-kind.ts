/**
 * - `docs`: plain documentation, which no tool needs to see.
 * - `test`: a file that holds tests. `test-support`: helpers, fixtures, mocks and snapshots.
 * - `config`: a script that configures a tool. `generated`: build output and vendored code.
 * - `source`: all other JavaScript and TypeScript. `other`: everything else.
 */
export type FileKind = 'docs' | 'test' | 'test-support' | 'config' | 'declaration' | 'generated' | 'source' | 'other';

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const DECLARATION = /\.d\.(?:[^./]+\.)?[cm]?ts$/;
const TEST_NAME = /(?:[._-](?:test|spec|test-d|cy)|(?:^|\/)test|\.(?:tests|e2e))\.(?:[cm]?[jt]s|[jt]sx)$/;
const TEST_FOLDER = /(?:^|\/)(?:tests?|specs?|__tests__|__test__|e2e|cypress)\//;
const FIXTURE_FOLDER = /(?:^|\/)(?:_{0,2}(?:test-?)?fixtures?_{0,2}|__mocks__|__snapshots__|testdata)\//;
/** A football site has fixtures, and a catalogue has specs. `__fixtures__` and `test-fixtures` mean only one thing. */
const ORDINARY_WORD = /(?<=^|\/)(?:fixtures?|specs)\//g;
const PACKAGES_FOLDER = /(?:^|\/)(?:packages|apps|libs)\/$/;
const PACKAGE_ROOT = /^(?:packages|apps|libs)\/[^/]+\//;
const PART_OF_PAGE = /\.(?:vue|svelte|astro|html|s?css|less)$/;
const SUPPORT_NAME =
  /(?:^|\/)(?:test-?(?:utils?|helpers?|setup)|setup-?tests?|(?:jest|vitest)[.-]setup)[./]|\.(?:mocks?|fixtures?|stories|bench)\.[^/]+$|\.snap$/i;
const HELPER_IN_TESTS = /(?:^|\/)_?(?:helpers?|utils?|support|setup|mocks?|common)(?:\/|\.[^/]+$)/;
const DOT_CONFIG = /(?:^|\/)\.(?:[^/]+rc\.[^/]+$|(?:storybook|husky|github|vitepress|config|yarn)\/)/;
const CONFIG_NAME =
  /(?:^|\/)(?:[^/]+\.(?:config|conf|workspace|preset)|gulpfile|Gruntfile|dangerfile)(?:\.[\w-]+)*\.\w+$/;
const GENERATED = /(?:^|\/)(?:node_modules|_{0,2}generated_{0,2})\/|(?:[.-](?:min|generated)|\.gen)\.\w+$/;
const OUTPUT_FOLDER = /(?:^|\/)(?:dist|vendor|coverage)\//;
const SOURCE_FOLDER = /(?:^|\/)(?:src|source|lib|app|pages|routes|modules|features|components)\//;
const PROSE = /\.(?:md|markdown|rst|adoc)$/i;
const DOCS_FOLDER = /^(?:(?:packages|apps|libs)\/[^/]+\/)?(?:docs?|documentation|\.changeset|\.github)\//;
const PICTURE = /\.(?:png|jpe?g|gif|svg|webp)$/i;
// Only in capitals: notice-email.txt and claude-system.md are likely to be read by code.
const STANDARD_DOC =
  /(?:^|\/)(?:README|[Rr]eadme|CHANGELOG|[Cc]hangelog|CHANGES|HISTORY|LICEN[CS]E|[Ll]icen[cs]e|COPYING|NOTICE|AUTHORS|CONTRIBUTING|SECURITY|AGENTS|CLAUDE)(?:(?:[.-][\w-]+)?\.(?:md|txt))?$/;
const READ_BY_CODE = /(?:^|\/)(?:templates?|prompts?)\/|(?:^|\/)(?:requirements[^/]*|CMakeLists)\.txt$/;

/** JavaScript or TypeScript, by its name. */
export function isScript(path: string): boolean {
  return SCRIPT.test(path);
}

/** A Vue, Svelte or Astro file, by its name. */
export function isComponent(path: string): boolean {
  return /\.(?:vue|svelte|astro)$/.test(path);
}

/** What a file is for, by its path alone. */
export function fileKind(path: string): FileKind {
  return kindOf(isScript(path) || PART_OF_PAGE.test(path) ? withoutOrdinaryWords(path) : path);
}

/** Among sources, and as the name of a package, such a folder is like any other. */
function withoutOrdinaryWords(path: string): string {
  return path.replace(ORDINARY_WORD, (folder, at: number) => {
    const above = path.slice(0, at);
    const isAmongSources = SOURCE_FOLDER.test(above.replace(PACKAGE_ROOT, '')) && !TEST_FOLDER.test(above);
    return isAmongSources || PACKAGES_FOLDER.test(above) ? 'folder/' : folder;
  });
}

function kindOf(path: string): FileKind {
  if (FIXTURE_FOLDER.test(path)) return 'test-support';
  if (!isScript(path)) {
    if (TEST_FOLDER.test(path) || path.endsWith('.snap')) return 'test-support';
    return isPlainDocs(path) ? 'docs' : 'other';
  }
  if (GENERATED.test(path) || isOutsideSources(OUTPUT_FOLDER, path)) return 'generated';
  if (DECLARATION.test(path)) return 'declaration';
  if (TEST_NAME.test(path)) return 'test';
  if (SUPPORT_NAME.test(path)) return 'test-support';
  // Below src, a name such as app.config.ts is ordinary code.
  if (DOT_CONFIG.test(path) || (CONFIG_NAME.test(path) && !/(?:^|\/)src\//.test(path))) return 'config';
  const testFolder = TEST_FOLDER.exec(path);
  if (testFolder) return HELPER_IN_TESTS.test(path.slice(testFolder.index)) ? 'test-support' : 'test';
  return 'source';
}

/** Among sources, a folder such as src/vendor or app/coverage may well be the project's own business. */
function isOutsideSources(folder: RegExp, path: string): boolean {
  const found = folder.exec(path);
  return found !== null && !SOURCE_FOLDER.test(path.slice(0, found.index + 1));
}

/** Markdown elsewhere may be a template or a prompt that code reads, so it does not count. */
function isPlainDocs(path: string): boolean {
  if (READ_BY_CODE.test(path)) return false;
  if (STANDARD_DOC.test(path)) return true;
  if (DOCS_FOLDER.test(path)) return PROSE.test(path) || PICTURE.test(path) || path.endsWith('.txt');
  return PROSE.test(path) && !path.includes('/');
}

export function isInFixtures(path: string): boolean {
  return FIXTURE_FOLDER.test(path) || TEST_FOLDER.test(path) || /(?:^|\/)node_modules\//.test(path);
}
