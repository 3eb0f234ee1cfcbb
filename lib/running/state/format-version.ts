import { VerifyError } from '../../verify-error.js';

/** Refuses a file that a later release wrote. Every format that a user keeps is at version 1. */
export function refuseNewerVersion(file: string, version: unknown): void {
  if (!(Number(version) > 1)) return;
  throw new VerifyError(
    `${file} has version ${version}, and this verifybuild reads version 1.`,
    'Upgrade verifybuild.',
  );
}
