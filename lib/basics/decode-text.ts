/** Decodes UTF-8, or UTF-16 in either byte order, and drops the byte-order mark. */
export function decodeText(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return utf16(bytes.subarray(2));
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return utf16(bytes.subarray(2), 'big-endian');
  // Without a mark, UTF-16 shows as ASCII characters with a zero byte beside each.
  if (bytes.length % 2 === 0 && isWideAscii(bytes, 0)) return utf16(bytes);
  if (bytes.length % 2 === 0 && isWideAscii(bytes, 1)) return utf16(bytes, 'big-endian');
  return bytes.toString('utf8').replace(/^\uFEFF/, '');
}

function isWideAscii(bytes: Buffer, at: 0 | 1): boolean {
  return bytes.length >= 4 && [0, 2].every((unit) => bytes[unit + 1 - at] === 0 && (bytes[unit + at] ?? 0) >= 9);
}

function utf16(bytes: Buffer, order?: 'big-endian'): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (order ? Buffer.from(whole).swap16() : whole).toString('utf16le');
}
