import { eslint } from './eslint/adapter.js';

export const LINTERS = [eslint];

export * from './eslint/detect.js';
export * from './eslint/lint-script.js';
export * from './eslint/lint-tree.js';
export * from './eslint/protocol.js';
