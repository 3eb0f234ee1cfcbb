export * from './test-model/call-chain.js';
export * from './test-model/index.js';
export * from './within-limits.js';
export { isComponent } from './file-kind.js';
export { positionFinder } from './positions.js';
