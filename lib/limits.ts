const MIB = 1024 * 1024;

/** Past these, a run refuses clearly instead of exhausting memory or time. */
export const LIMITS = {
  changedFiles: 100_000,
  readBytes: 64 * MIB,
  parseBytes: 5 * MIB,
  untrackedFileBytes: 1024 * MIB,
  toolOutputBytes: 64 * MIB,
  stepSeconds: 900,
  gateStepSeconds: 4 * 3600,
  loopBudgetSeconds: 180,
  commitBudgetSeconds: 90,
} as const;

export function inMib(bytes: number): string {
  return `${Math.ceil(bytes / MIB)} MiB`;
}
