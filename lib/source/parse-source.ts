import type { ParseResult, ParserOptions } from 'oxc-parser';
import { checkDepth } from './check-depth.js';
import { positionFinder } from './positions.js';
import type { ParsedSource } from './types.js';

/** Parses JavaScript or TypeScript, choosing the dialect by the file's name. Text too deep to parse is a VerifyError. */
export async function parseSource(path: string, text: string): Promise<ParsedSource> {
  const { parseSync } = await import('oxc-parser');
  const attempt = (options: ParserOptions): ParseResult => parseSync(path, text, { preserveParens: false, ...options });
  // Babel and bundlers accept JSX in .js, and Node accepts a top-level return in CommonJS.
  const dialect: ParserOptions = /\.[cm]?js$/.test(path) ? { lang: 'jsx' } : {};
  await checkDepth(path, text, dialect);
  let result = attempt(dialect);
  if (result.errors.length > 0 && !/\.m[jt]s$/.test(path)) {
    const asCommonJs = attempt({ ...dialect, sourceType: 'commonjs' });
    if (asCommonJs.errors.length === 0) result = asCommonJs;
  }
  return {
    path,
    text,
    // The tree is built on first use; many callers need only the comments.
    get program() {
      return result.program;
    },
    comments: result.comments,
    errors: result.errors.map(({ message, labels }) => ({ message, offset: labels[0]?.start ?? 0 })),
    position: positionFinder(text),
  };
}
