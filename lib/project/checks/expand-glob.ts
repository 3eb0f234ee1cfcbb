import { foldersAbove, isWithin } from '../../basics/repository-paths.js';

/** What `sh` makes of an unquoted glob in `dir`: `**` is no more than `*`, and a glob that matches nothing stays. */
export function expandGlob(glob: string, dir: string, files: Iterable<string>): string[] {
  const [, dot = '', pattern = ''] = /^(\.\/)?(.*?)\/?$/s.exec(glob) ?? [];
  // cmd.exe leaves globs to the program.
  if (process.platform === 'win32' || /^[-/]|\.\.\//.test(pattern)) return [glob];
  const matcher = new RegExp(`^${pattern.split('/').map(segmentSource).join('/')}$`, 's');
  const matches = new Set<string>();
  for (const file of files) {
    if (!isWithin(dir, file)) continue;
    const own = dir === '' ? file : file.slice(dir.length + 1);
    const entries = glob.endsWith('/') ? foldersAbove(own) : [own, ...foldersAbove(own)];
    for (const entry of entries) if (entry !== '' && matcher.test(entry)) matches.add(dot + entry);
  }
  return matches.size > 0 ? [...matches].sort() : [glob];
}

function segmentSource(segment: string): string {
  const source = segment.replace(/\*+|\?|\[!?[\w.]+\]|\W/g, (part) => {
    if (part.startsWith('*')) return '[^/]*';
    if (part === '?') return '[^/]';
    return part.length > 1 ? part.replace('!', '^') : `\\${part}`;
  });
  return segment.startsWith('.') ? source : `(?!\\.)${source}`;
}
