// The package exports all of these.
export { BoundariesStep } from './boundaries/index.js';
export { CommandStep } from './command/index.js';
export { ConstraintsStep } from './constraints/index.js';
export { DeadCodeStep } from './dead-code/index.js';
export { BiomeStep, EslintStep, OxlintStep } from './lint/index.js';
export { MutationStep } from './mutation/index.js';
export { RulesStep } from './rules/index.js';
export { ScriptsStep } from './scripts/index.js';
export { SuppressionsStep } from './suppressions/index.js';
export { SyntaxStep } from './syntax/index.js';
export { TamperingStep } from './tampering/index.js';
export { TestsStep } from './tests/index.js';
export { TypesStep } from './types/index.js';
