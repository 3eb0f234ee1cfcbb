export * from './state/entry-files.js';
export * from './state/remember-base.js';
export * from './state/stored-map.js';
export * from './processes/find-program.js';
