import { availableParallelism } from 'node:os';

// Tests import the compiled code (`#lib/...`), so what they exercise is what ships.
export default {
  roots: ['<rootDir>/tests'],
  transform: {},
  testEnvironment: '<rootDir>/tests/support/environment.js',
  globalSetup: '<rootDir>/tests/support/require-redis.js',
  globalTeardown: '<rootDir>/tests/support/require-redis.js',
  // Many tests wait on a frozen server or a lease, so two cores are kept busy by three workers.
  maxWorkers: Math.max(availableParallelism() - 1, 3),
  testTimeout: 60_000,
  workerIdleMemoryLimit: '1GB',
};
