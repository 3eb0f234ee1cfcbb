export * from './missing-file-hint.js';
