import { parseSource, type ParsedSource } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

const COMPONENT = /\.(?:vue|svelte)$/;
/** An indented script is part of the markup, as under `<svelte:head>`. */
const SCRIPT = /<!--[^]*?-->|^(<script(?=[\s>])(?:"[^"]*"|'[^']*'|[^>"'])*(?<!\/)>)([^]*?)<\/script/gm;

export function isComponent(file: string): boolean {
  return COMPONENT.test(file);
}

/** The name that a file would have if it held nothing but its script. */
export function scriptName(file: string, text = ''): string {
  const tags = isComponent(file) ? scriptsIn(text).map(({ tag }) => tag) : [];
  const lang = /\blang=["']?(tsx|jsx|ts|typescript)\b/.exec(tags.join(' '))?.[1] ?? 'js';
  return file.replace(COMPONENT, `.${lang === 'typescript' ? 'ts' : lang}`);
}

export function scriptsIn(text: string): (Span & { tag: string })[] {
  return [...text.matchAll(SCRIPT)].flatMap(({ index, 1: tag, 2: code = '' }) =>
    tag && !/\btype=["'][^"']*json/.test(tag)
      ? { tag, start: index + tag.length, end: index + tag.length + code.length }
      : [],
  );
}

/** A component's scripts as one program. All else is blanked, so offsets and lines are the file's own. */
export async function parseComponent(file: string, text: string): Promise<ParsedSource> {
  let code = '';
  for (const { start, end } of scriptsIn(text)) {
    // The semicolon keeps one script's last statement apart from the next one's first.
    const gap = text.slice(code.length, start).replace(/[^\r\n]/g, ' ');
    code += (code ? gap.replace(/ $/, ';') : gap) + text.slice(start, end);
  }
  const padded = code + text.slice(code.length).replace(/[^\r\n]/g, ' ');
  return { ...(await parseSource(scriptName(file, text), padded)), path: file };
}
