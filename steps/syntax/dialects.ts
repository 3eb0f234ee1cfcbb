import { posix } from 'node:path';
import { foldersAbove, ifWithinLimits, isFixture } from '../../lib/internal.js';
import { fileKind, isScript, type Snapshot } from '../../lib/step-api.js';
import type { ParseError } from './json-error.js';

const COMPONENTS: Record<string, string> = { '.vue': 'Vue', '.svelte': 'Svelte', '.astro': 'Astro', '.flow': 'Flow' };
const FIXTURE_FOLDER = /(?:^|\/)(?:[\w.-]*fixtures?_*|test-?data|__snapshots__|_*templates?_*|blueprints)\//i;
const BROKEN_NAME = /(?:^|[/._-])(?:invalid|broken|malformed|bad|corrupt(?:ed)?|(?:syntax|parse)-?errors?)[/._-]/i;
const PLACEHOLDER = /<%[=_-]? |\{\{[#/]?\s*[\w.]+\s*\}\}|\{%/;
const BABEL_FILES = ['package.json', '.babelrc', '.babelrc.js', '.babelrc.json', 'babel.config.json'].concat(
  ['js', 'cjs', 'mjs'].map((extension) => `babel.config.${extension}`),
);
const FLOW_TOOLS =
  /preset-flow|["']@babel\/flow["']|flow-strip-types|"flow-bin"|@react-native\/babel-preset|metro-react/;
/** Syntax that only a Babel plugin accepts, by the plugin's name and how the line at fault looks. */
const PROPOSALS: readonly (readonly [RegExp, RegExp])[] = [
  [/pipeline-operator|stage-[01]/, /\|>/],
  [/function-bind|stage-0/, /::/],
  [/do-expressions|stage-[01]/, /\bdo\s*\{/],
  [/export-default-from|export-extensions|stage-[01]/, /\bexport\s+\w+\s*(?:,|from\b)/],
  [/throw-expressions|stage-[012]/, /\bthrow\b/],
  [/partial-application/, /[(,]\s*\?\s*[,)]/],
  [/record-and-tuple/, /#[[{]/],
];

/** Why a file is not parsed, if its name shows a dialect of JavaScript. */
export function foreignDialect(file: string): string | undefined {
  const dialect = COMPONENTS[posix.extname(file)];
  return dialect && `${dialect} is not parsed`;
}

/** Tests and generators keep files that are broken on purpose. */
export function isBrokenOnPurpose(file: string): boolean {
  const kind = fileKind(file);
  if (kind === 'test' && /\.(?:test|spec)\.\w+$/.test(file)) return false;
  if (kind === 'source' && isFixture(file)) return false;
  if (FIXTURE_FOLDER.test(file)) return !/templates?_*\//i.test(file) || !/(?:^|\/)src\//.test(file);
  return (kind === 'test' || kind === 'test-support') && BROKEN_NAME.test(file);
}

/** Why a file that we cannot parse may still be right for the project's own tools. */
export async function excuseFor(
  file: string,
  text: string,
  error: ParseError,
  tree: Snapshot,
): Promise<string | undefined> {
  const lineEnd = text.indexOf('\n', error.offset);
  const line = text
    .slice(text.lastIndexOf('\n', error.offset) + 1, lineEnd === -1 ? undefined : lineEnd)
    .slice(0, 2000);
  if (/^---\r?\n/.test(text) || (PLACEHOLDER.test(line) && /template|generator|schematic|files\//i.test(file))) {
    return 'a template';
  }
  if (!isScript(file)) return undefined;
  if (/^\s*<(?:\?xml|!DOCTYPE TS)/.test(text)) return 'XML with the name of a script';
  const isJavaScript = /\.[cm]?jsx?$/.test(file);
  if (isJavaScript && /^\s*(?:\/\/|\/?\*+).*@(?:no)?flow\b/m.test(text.slice(0, 4000))) return 'Flow is not parsed';
  const settings = await settingsAbove(file, tree);
  const mayBeTyped = /[:<]|\b(?:type|typeof|interface|declare|opaque|enum|component|hook)\b/.test(line);
  if (isJavaScript && mayBeTyped && (settings.includes('.flowconfig') || FLOW_TOOLS.test(settings))) {
    return 'Flow is not parsed';
  }
  const isProposal = PROPOSALS.some(([plugin, look]) => plugin.test(settings) && look.test(line));
  return isProposal ? 'syntax from a Babel plugin is not parsed' : undefined;
}

/** The text of the Babel settings that apply to a file, and the name of a .flowconfig if there is one. */
async function settingsAbove(file: string, tree: Snapshot): Promise<string> {
  const found: (string | undefined)[] = [];
  for (const folder of foldersAbove(file)) {
    if ((await tree.size(posix.join(folder, '.flowconfig'))) !== undefined) found.push('.flowconfig');
    found.push(...(await Promise.all(BABEL_FILES.map((name) => ifWithinLimits(tree.read(posix.join(folder, name)))))));
  }
  return found.join('\n');
}
