export * from './test-model/call-chain.js';
export * from './test-model/index.js';
export * from './within-limits.js';
