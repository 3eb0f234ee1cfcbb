import { typescript } from './typescript/adapter.js';

export const TYPE_CHECKERS = [typescript];

export * from './typescript/compilers.js';
export * from './typescript/detect.js';
export * from './typescript/extended-configs.js';
export * from './typescript/protocol.js';
