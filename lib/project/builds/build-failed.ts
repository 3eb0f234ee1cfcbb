import type { FindingInput } from '../../step-result.js';

/** The change breaks a build that a check needs. It is a problem of the change, so the step fails with these findings. */
export class BuildFailed extends Error {
  override readonly name = 'BuildFailed';

  constructor(readonly findings: readonly FindingInput[]) {
    super(findings[0]?.message);
  }
}
