import { eastAsianWidth } from 'get-east-asian-width';

/** The columns that plain text takes in a terminal. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

export function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(width - widthOf(text), 0));
}

/** Cuts the end off a line that is too wide. */
export function fit(text: string, width: number): string {
  return widthOf(text) <= width ? text : `${leading(text, width - 1)}…`;
}

/** Breaks plain text at spaces, and inside a word only if it is wider than a line. Its own lines are kept. */
export function wrap(text: string, width: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines: string[] = [];
    let rest = paragraph.replaceAll('\t', '  ').trimEnd();
    for (let most = leading(rest, width); most !== rest; most = leading(rest, width)) {
      const space = rest.lastIndexOf(' ', most.length);
      const line = most.slice(0, Math.max(space, 0)).trimEnd() || most || rest;
      lines.push(line);
      rest = rest.slice(line.length).trimStart();
    }
    return [...lines, rest];
  });
}

/** Wrapped text after a prefix, with its later lines indented to match. */
export function hanging(prefix: string, text: string, columns: number): string[] {
  const indent = widthOf(prefix);
  return wrap(text, columns - indent).map((line, index) => (index === 0 ? prefix : ' '.repeat(indent)) + line);
}

/** The text of blocks of lines, with a blank line between those that have any. */
export function paragraphs(blocks: readonly (readonly string[])[]): string {
  const texts = blocks.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${texts.join('\n\n')}\n`;
}

function leading(text: string, width: number): string {
  let kept = '';
  for (const character of text) {
    width -= widthOf(character);
    if (width < 0) break;
    kept += character;
  }
  return kept;
}
