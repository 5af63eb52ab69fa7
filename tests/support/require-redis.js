import { hasRedis } from './processes.js';

/** Runs before and after the whole suite, so that the notice is both the first and the last thing printed. */
export default function requireRedis() {
  if (hasRedis) return;
  if (process.env.CI === 'true')
    throw new Error('redis-server is not installed, and under CI=true no test may be skipped.');
  const rule = '!'.repeat(100);
  process.stderr.write(
    `\n${rule}\nredis-server is not installed. SKIPPED: every test of Redis records and progress, of the Azurite + Redis + GCS\n` +
      `stack, and of outages and races between instances. Install Redis to run them.\n${rule}\n`,
  );
}
