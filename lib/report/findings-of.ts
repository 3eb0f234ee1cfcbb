import type { Finding, StepReport } from './types.js';

export type StepFinding = Finding & { step: string };

/** Every finding, with the name of its step. */
export function findingsOf(steps: readonly StepReport[]): StepFinding[] {
  return steps.flatMap(({ name, findings = [] }) => findings.map((finding) => ({ ...finding, step: name })));
}
