/** Text for a message: on one line, and at most `length` characters long. */
export function shorten(text: string, length: number): string {
  const line = oneLine(text);
  // Half of a surrogate pair is not text.
  return line.length > length ? `${line.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : line;
}

/** Shortens two texts so that the place where they first differ stays in view. */
export function shortenBoth(first: string, second: string, length: number): [string, string] {
  const differInSpacing = first !== second && oneLine(first) === oneLine(second);
  const [a = '', b = ''] = [first, second].map(differInSpacing ? withVisibleSpacing : oneLine);
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const isOutOfView = same > length * 0.75 && Math.max(a.length, b.length) > length;
  const cut = (text: string): string =>
    shorten(isOutOfView ? `…${text.slice(same - Math.floor(length * 0.4))}` : text, length);
  return [cut(a), cut(b)];
}

/** The end of a tool's output, from the start of a word: half a path into a private copy could not be hidden. */
export function tailOf(text: string, length: number): string {
  return text.length > length ? text.slice(-length - 1).replace(/\S*\s|./, '') : text;
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

function withVisibleSpacing(text: string): string {
  return text.replace(/\s/g, (space) => (space === ' ' ? '·' : space === '\n' ? '↵' : encodeURIComponent(space)));
}
