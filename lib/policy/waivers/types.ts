import type { Finding, StepReport } from '../../report/types.js';

export interface Waiver {
  /** The id of the finding. */
  readonly id: string;
  /** Like `rule` and `reason`, empty if a waiver written by hand leaves it out. */
  readonly step: string;
  readonly rule: string;
  readonly file?: string;
  /** The finding's message when it was waived. */
  readonly message?: string;
  readonly reason: string;
}

/** A waiver as the file has it. */
export interface StoredWaiver extends Waiver {
  readonly line: number;
  /** Changes with any of its fields, so that an approval covers exactly what the person saw. */
  readonly digest: string;
  /** Every field but the id, including those that we do not know. */
  readonly fields: Readonly<Record<string, unknown>>;
}

export const WAIVERS_FILE = '.verify/waivers.json';

/** The rule of the finding for a waiver that does not count. */
export const UNAPPROVED_WAIVER = 'unapproved-waiver';

export interface WaiverPolicy {
  /** The waiver that counts for a finding of a step. */
  find(step: string, finding: Finding): Waiver | undefined;
  /** Added by the change, and counting. */
  readonly approved: readonly Waiver[];
  /** Added by the change, without the approval they need. */
  readonly unapproved: readonly Waiver[];
  /** Changes whenever the above could, for the same trees. */
  readonly fingerprint: string;
  /** Adds what can be said of the waivers only when every step's findings are known. */
  review(reports: StepReport[]): StepReport[];
}
