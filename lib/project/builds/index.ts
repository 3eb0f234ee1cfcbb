export * from './ready-copy.js';
export * from './built-output.js';
export * from './build-failed.js';
