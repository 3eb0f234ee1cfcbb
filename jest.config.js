export default {
  roots: ['<rootDir>/test'],
  modulePathIgnorePatterns: ['<rootDir>/test/versions'],
  testMatch: ['**/*.test.js'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Scenario tests spend their time waiting for child processes, so every core gets a worker.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
