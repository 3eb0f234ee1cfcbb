import type { Report } from '../report/types.js';

export const FOR_A_FULL_DISK = 'Free some space, for example with `npx verify clean`, or set TMPDIR to another disk.';

/** Any thrown value as a message and a remedy. A plugin may bring its own copy of VerifyError, so shape decides. */
export function describeError(error: unknown, fallbackHint: string): NonNullable<Report['error']> {
  const { message, hint, code } = (error ?? {}) as { message?: unknown; hint?: unknown; code?: unknown };
  const text = typeof message === 'string' && message !== '' ? message : String(error);
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    return { message: `The disk is full: ${text}`, hint: FOR_A_FULL_DISK };
  }
  if (code === 'EROFS') {
    return { message: `The disk is read-only: ${text}`, hint: 'Set TMPDIR to a folder that you can write.' };
  }
  return { message: withoutStack(text), hint: typeof hint === 'string' ? hint : fallbackHint };
}

function withoutStack(text: string): string {
  return text.replace(/^\s+at .*(?:\n|$)/gm, '').trim();
}
