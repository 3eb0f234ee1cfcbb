export * from './formatters.js';
export * from './linters.js';
export * from './project-checks.js';
export * from './type-checkers.js';
