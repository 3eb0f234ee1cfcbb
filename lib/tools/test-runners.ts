import { jest } from './jest/adapter.js';
import { nodeTest } from './node-test/adapter.js';
import { vitest } from './vitest/adapter.js';

export const TEST_RUNNERS = [jest, nodeTest, vitest];
