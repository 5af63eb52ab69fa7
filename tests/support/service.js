// The service in this process, on stores of its own, with a clock that tests can move.
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { startServer } from '#functions/server.js';
import { cleanup } from '#lib/operations/cleanup.js';
import { createContext } from '#lib/operations/context.js';
import { createClient } from './client.js';
import { hasRedis, makeTempDir, removeDir, startAzurite, startGcs, startRedis } from './processes.js';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export const describeWithRedis = hasRedis ? describe : describe.skip;

/** Azurite, Redis and the GCS fake, and the settings that lead to them. */
export async function startCloud(azuriteOptions) {
  const [azurite, redis, gcs] = await Promise.all([startAzurite(azuriteOptions), startRedis(), startGcs()]);
  const env = {
    AZURE_STORAGE_CONNECTION_STRING: azurite.connectionString,
    REDIS_CONNECTION_STRING: redis.url,
    GCS_API_ENDPOINT: gcs.url,
  };
  return { azurite, redis, gcs, env, close: () => Promise.all([azurite.close(), redis.close(), gcs.close()]) };
}

export async function startService(settings = {}, { offsetMs = 0 } = {}) {
  const root = await makeTempDir();
  const env = {
    PORT: '0',
    DATA_DIR: join(root, 'data'),
    TMPDIR: join(root, 'tmp'),
    FETCH_ALLOW_HOSTS: '127.0.0.1',
    ...settings,
  };
  await mkdir(env.TMPDIR, { recursive: true });
  const logs = [];
  const logSink = (_level, line) => logs.push(line);
  const server = await startServer({ env, logSink, now: () => Date.now() + offsetMs });
  const { services, url } = server;
  const run = (operation, ...args) =>
    operation(createContext(services, 'test', logSink, new AbortController().signal), ...args);
  return {
    ...createClient(url),
    url,
    env,
    logs,
    services,
    run,
    advanceClock: (ms) => (offsetMs += ms),
    resetClock: () => (offsetMs = 0),
    cleanup: () => run(cleanup),
    nameOf: (link) => services.links.nameIn(link),
    namesIn: async (folder, store = services.primary) => (await store.list(folder)).map(({ name }) => name),
    recordOf: async (hash, contextId) => (await services.records.findOwn({ hash, contextId }))?.record,
    scratchEntries: () => readdir(env.TMPDIR),
    async close() {
      await server.close();
      await removeDir(root);
    },
  };
}

/** Inside a `describe`: starts a service before its tests, and returns an object that then holds it. */
export function useService(stack = 'local', settings = {}) {
  const service = {};
  beforeAll(async () => {
    service.cloud = stack === 'cloud' ? await startCloud() : undefined;
    Object.assign(
      service,
      await startService({ ...service.cloud?.env, ...(typeof settings === 'function' ? await settings() : settings) }),
    );
  });
  afterEach(() => service.resetClock?.());
  afterAll(async () => {
    await service.close?.();
    await service.cloud?.close();
  });
  return service;
}

/** Runs the same tests with nothing configured, and on Azurite, Redis and the GCS fake. */
export function onBothStacks(tests, settings) {
  describe('on local disk', () => tests(useService('local', settings), { mirrored: false }));
  describeWithRedis('on Azurite, Redis and GCS', () => tests(useService('cloud', settings), { mirrored: true }));
}
