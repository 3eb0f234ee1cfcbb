// What built-in steps may import besides the step API. The package does not export it, so it can change freely.
export * from './basics/index.js';
export * from './change/index.js';
export * from './project/index.js';
export * from './project/builds/index.js';
export * from './running/index.js';
export * from './source/index.js';
export * from './testing/index.js';
export * from './tools/index.js';
export * from './workspace/index.js';
export { CONFIG_FILE } from './policy/config/types.js';
export { plural } from './report/wording.js';
export type { BuiltInSteps } from './judge.js';
