// The step API. The package exports all of this, so whatever is added here is public for good.
export { Step, type CacheBy } from './step.js';
export {
  StepResult,
  type FindingInput,
  type Severity,
  type StepOutcome,
  type StepStatus,
  type Unchecked,
} from './step-result.js';
export type { Shard, StepContext } from './step-context.js';
export { VerifyError } from './verify-error.js';
export type { ChangedFile, ChangeSet, Hunk, Snapshot } from './change/types.js';
export type { Config } from './policy/config/types.js';
export { parseConfig } from './policy/config/parse-config.js';
export type { ExecOptions, ExecResult, ToolWorker, WorkerOptions } from './running/processes/types.js';
export type { Import, ImportGraph, Manifest, Package, Packages, ParsedSource } from './source/types.js';
export { fileKind, isScript, type FileKind } from './source/file-kind.js';
export { parseSource } from './source/parse-source.js';
export { walk } from './source/walk.js';
export { globMatcher } from './basics/glob-matcher.js';
export { Limiter } from './basics/limiter.js';
export type { Task } from './policy/task/types.js';
export type { Waiver } from './policy/waivers/types.js';
