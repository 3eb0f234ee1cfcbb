/** An expected reason why a change cannot be verified. It is shown without a stack, and exits with 2. */
export class VerifyError extends Error {
  override readonly name = 'VerifyError';

  constructor(
    message: string,
    /** What to do about it. */
    readonly hint: string,
  ) {
    super(message);
  }
}

/** For `catch`: a VerifyError becomes undefined, and any other error is thrown on. */
export function ignoreExpected(error: unknown): undefined {
  if (!(error instanceof VerifyError)) throw error;
}
