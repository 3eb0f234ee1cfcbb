export * from './append.js';
export * from './group-by.js';
export * from './pair-up.js';
export * from './repository-paths.js';
export * from './shorten.js';
export * from './worker-file.js';
export * from './hash.js';
export * from './memo.js';
