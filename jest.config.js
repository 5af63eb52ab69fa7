// Tests import the compiled code (`#lib/...`), so what they exercise is what ships.
export default {
  roots: ['<rootDir>/tests'],
  transform: {},
  globalSetup: '<rootDir>/tests/support/require-redis.js',
  globalTeardown: '<rootDir>/tests/support/require-redis.js',
  testTimeout: 60_000,
  workerIdleMemoryLimit: '1GB',
};
