export * from './state/remember-base.js';
export * from './state/stored-map.js';
