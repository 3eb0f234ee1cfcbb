import { createRequire } from 'node:module';
import type picomatch from 'picomatch';

const require = createRequire(import.meta.url);

/**
 * Tests repository paths against globs. Dot files match, a folder's name matches all that it holds, and a
 * leading `!` excludes.
 */
export function globMatcher(globs: string | readonly string[]): (path: string) => boolean {
  const all = [globs].flat();
  if (all.length === 0) return () => false;
  const isExclusion = (glob: string): boolean => glob.startsWith('!') && !glob.startsWith('!(');
  const wanted = all.filter((glob) => !isExclusion(glob));
  const included = compile(wanted.length > 0 ? wanted : ['**']);
  const excluded = compile(all.filter(isExclusion).map((glob) => glob.slice(1)));
  return (path) => included(path) && !excluded(path);
}

function compile(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const trimmed = globs.map(
    (glob) =>
      glob
        .normalize()
        .replace(/^\.?\//, '')
        .replace(/\/$/, '') || '**',
  );
  const patterns = trimmed
    .map(withLiteralParentheses)
    .flatMap((glob) => (glob.includes('*') ? [glob] : [glob, `${glob}/**`]));
  const matches = (require('picomatch') as typeof picomatch)(patterns, { dot: true, windows: false, flags: 's' });
  return (path) => matches(path.normalize());
}

/** `app/(shop)` names a folder. Parentheses stay a pattern where they hold alternatives or follow `?*+@!`. */
function withLiteralParentheses(glob: string): string {
  return glob.replace(/(?<![?*+@!\\])\(([^()|]*)\)/g, '[(]$1[)]');
}
