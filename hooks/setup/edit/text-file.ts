import { decodeText } from '../../../lib/basics/decode-text.js';

/** A file's text, and the way back to bytes in the same encoding. */
interface TextFile {
  text: string;
  encode(text: string): Buffer;
}

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const ENCODERS = [(text: string) => Buffer.from(text), utf16, (text: string) => utf16(text).swap16()].flatMap(
  (encode) => [encode, (text: string) => encode(`\uFEFF${text}`)],
);

export function openText(bytes: Buffer): TextFile {
  const text = decodeText(bytes);
  const encode = ENCODERS.find((candidate) => candidate(text).equals(bytes));
  // Latin-1 gives back every byte of an encoding that we do not know.
  return encode ? { text, encode } : { text: bytes.toString('latin1'), encode: (next) => Buffer.from(next, 'latin1') };
}

/** `addition` with the line endings that `text` has. */
export function withEndingsOf(text: string, addition: string): string {
  return /^[^\n]*\r\n/.test(text) ? addition.replace(/\r?\n/g, '\r\n') : addition;
}

/** Inserts whole lines at the start of a line or at the end. A text with no final newline stays without one. */
export function insertLines(text: string, at: number, lines: string): string {
  const isOpenEnd = at === text.length && /[^\n]$/.test(text);
  const addition = isOpenEnd ? `\n${lines.replace(/\n$/, '')}` : lines;
  return text.slice(0, at) + withEndingsOf(text, addition) + text.slice(at);
}

/** Undoes `insertLines`. */
export function removeLines(text: string, from: number, to: number): string {
  const isOpenEnd = to === text.length && !text.endsWith('\n');
  return isOpenEnd ? text.slice(0, from).replace(/\r?\n$/, '') : text.slice(0, from) + text.slice(to);
}
