import { biome } from './biome/adapter.js';
import { eslint } from './eslint/adapter.js';
import { oxlint } from './oxlint/adapter.js';

export const LINTERS = [oxlint, biome, eslint];

export type { Verdict as LintVerdict } from './linting/judge-check.js';
export * from './linting/judge-lint.js';
export * from './linting/types.js';
