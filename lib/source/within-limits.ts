import { VerifyError } from '../verify-error.js';

/** The result of a read or a parse, or the refusal if the file is past the limits. */
export async function withinLimits<T>(work: Promise<T>): Promise<T | VerifyError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof VerifyError && /too (?:large|deep)/.test(error.message)) return error;
    throw error;
  }
}

/** The same, with undefined for a refusal. The `syntax` step tells the user about such files. */
export async function ifWithinLimits<T>(work: Promise<T>): Promise<T | undefined> {
  const result = await withinLimits(work);
  return result instanceof VerifyError ? undefined : result;
}
