import { LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import { isScript } from '../file-kind.js';
import { parseSource } from '../parse-source.js';
import { positionFinder } from '../positions.js';
import type { Import } from '../types.js';
import { importsInText } from './imports-in-text.js';
import { importsInTree, type Found } from './imports-in-tree.js';

/** What a file says that it imports. This depends on its content and extension alone, so it can be cached. */
export interface Scan {
  imports: Omit<Import, 'target' | 'packageName'>[];
  /** Some of its imports may be missing. */
  opaque: boolean;
}

const COMPONENT = /\.(?:vue|svelte|astro)$/;
const MDX = /\.mdx$/;

export function canImport(path: string): boolean {
  return isScript(path) || COMPONENT.test(path) || MDX.test(path);
}

/** Never fails: of a file that is broken, or too large or deep to parse, it finds what it can. */
export async function scanImports(path: string, text: string | undefined): Promise<Scan> {
  if (text === undefined) return { imports: [], opaque: true };
  const { imports, opaque } = MDX.test(path) ? importsInMdx(text) : await importsInCode(path, text);
  const position = positionFinder(text);
  imports.sort((a, b) => a.offset - b.offset);
  return { imports: imports.map(({ offset, ...rest }) => ({ ...rest, ...position(offset) })), opaque };
}

async function importsInCode(path: string, text: string): Promise<Found> {
  if (!COMPONENT.test(path)) return importsInScript(path, text);
  const found: Found = { imports: [], opaque: false };
  for (const { start, code, attributes } of scriptBlocks(path, text)) {
    const block = await importsInScript(/\blang=["']?[jt]sx/.test(attributes) ? 'block.tsx' : 'block.ts', code);
    found.opaque ||= block.opaque;
    for (const entry of block.imports) found.imports.push({ ...entry, offset: start + entry.offset });
    const specifier = /(?:^|\s)src=["'](\.[^"']+)/.exec(attributes)?.[1];
    if (specifier) found.imports.push({ specifier, kind: 'static', typeOnly: false, names: ['*'], offset: start });
  }
  return found;
}

async function importsInScript(path: string, text: string): Promise<Found> {
  try {
    const source = text.length <= LIMITS.parseBytes ? await parseSource(path, text) : undefined;
    if (source?.errors.length === 0) return importsInTree(source);
  } catch (error) {
    if (!(error instanceof VerifyError)) throw error;
  }
  return { imports: importsInText(text), opaque: true };
}

function importsInMdx(text: string): Found {
  const outsideExamples = text.replace(/^```[^]*?(?:^```|$(?![^]))/gm, (fence) => ' '.repeat(fence.length));
  return { imports: importsInText(outsideExamples), opaque: false };
}

function* scriptBlocks(path: string, text: string): Iterable<{ start: number; code: string; attributes: string }> {
  const frontMatter = path.endsWith('.astro') ? /^(\s*---)([^]*?)\n---/.exec(text) : null;
  if (frontMatter) yield { start: frontMatter[1]?.length ?? 0, code: frontMatter[2] ?? '', attributes: '' };
  const opening = /<!--|<script(?=[\s>])((?:"[^"]*"|'[^']*'|[^<>"']){0,2000})>/g;
  for (let tag = opening.exec(text); tag; tag = opening.exec(text)) {
    const [, attributes] = tag;
    if (attributes?.endsWith('/')) {
      yield { start: tag.index, code: '', attributes };
      continue;
    }
    const start = opening.lastIndex;
    const end = text.indexOf(attributes === undefined ? '-->' : '</script', start);
    opening.lastIndex = end === -1 ? text.length : end;
    if (attributes !== undefined && !/\btype=["'][^"']*json/.test(attributes)) {
      yield { start, code: text.slice(start, opening.lastIndex), attributes };
    }
  }
}
