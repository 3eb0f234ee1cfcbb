export default {
  roots: ['<rootDir>/test'],
  modulePathIgnorePatterns: ['<rootDir>/test/versions'],
  testMatch: ['**/*.test.js'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // execa keeps an emitter on the global object, which jest's clean-up would leave recursing for ever.
  testEnvironmentOptions: { globalsCleanup: 'off' },
  // Scenario tests spend their time waiting for child processes, so every core gets a worker.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
