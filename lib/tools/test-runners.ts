import { angularTest } from './angular-test/adapter.js';
import { bun } from './bun/adapter.js';
import { jest } from './jest/adapter.js';
import { mocha } from './mocha/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { vitest } from './vitest/adapter.js';

/** Where a package has no test script, the first that its files imply is its runner. */
export const TEST_RUNNERS = [angularTest, bun, jest, nodeTest, vitest, mocha];
