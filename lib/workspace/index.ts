export * from './missing-file-hint.js';
export * from './unstaged-imports.js';
