export * from './areas.js';
export * from './installed-package.js';
export * from './checks/read-command.js';
export * from './checks/script-env.js';
export * from './checks/types.js';
export * from './uninstalled-aside.js';
export * from './checks/name-of-check.js';
export { generatesTypes } from './checks/programs.js';
export { DEPENDENCY_FIELDS, parseManifest } from './find-packages.js';
