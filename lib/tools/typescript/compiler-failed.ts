import { VerifyError } from '../../verify-error.js';

export function compilerFailed(config: string, cause: string): VerifyError {
  const hint = /call stack|stack overflow/i.test(cause)
    ? 'A file is nested too deeply for the compiler. Flatten it, or exclude it in the tsconfig.'
    : `Run \`npx tsc --noEmit -p ${config}\` to see why, and reinstall TypeScript if it is damaged.`;
  return new VerifyError(`TypeScript failed on ${config}: ${cause}`, hint);
}
