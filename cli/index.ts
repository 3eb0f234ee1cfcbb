export * from '../lib/step-api.js';
export { VerifyBuild } from './verify-build.js';
export type { VerifyBuildOptions } from '../lib/judge.js';
export type { VerifyResult } from '../lib/report/verify-result.js';
export type { Finding, NextAction, Report, StepReport } from '../lib/report/types.js';
export * from '../steps/index.js';
