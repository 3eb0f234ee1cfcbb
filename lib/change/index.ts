export * from './changed-code.js';
export * from './changed-dependencies.js';
export * from './hunk-at.js';
export * from './new-problems.js';
export * from './rewired-files.js';
