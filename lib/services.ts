import { join } from 'node:path';
import type { Config } from './config.js';
import { createDocumentConverter, type DocumentConverter } from './documents/converter.js';
import { createLogger, type LogSink } from './logger.js';
import { createMediaSplitter, type MediaSplitter } from './media/splitter.js';
import { createProviders, type Providers } from './providers/providers.js';
import { loadRoutingConfig } from './providers/routing-config.js';
import { AzureJobQueue } from './queue/azure-job-queue.js';
import type { JobQueue } from './queue/job-queue.js';
import { StateJobQueue } from './queue/state-job-queue.js';
import { EmbeddedStore } from './records/embedded-store.js';
import { ExpiryIndex } from './records/expiry-index.js';
import { FileIndex } from './records/file-index.js';
import { FileRecords } from './records/file-records.js';
import { JobRecords } from './records/job-records.js';
import { Locks } from './records/locks.js';
import { RedisStore } from './records/redis-store.js';
import { createSharedCounters } from './records/shared-counters.js';
import type { StateStore } from './records/state-store.js';
import type { Environment } from './settings/setting-reader.js';
import { createAzureClients } from './storage/azure-clients.js';
import { createStorage, type Storage } from './storage/storage.js';
import { TempDisk } from './temp-disk.js';

/** All that is kept in Redis, or in the embedded store. */
interface RecordStores {
  state: StateStore;
  records: FileRecords;
  index: FileIndex;
  expiry: ExpiryIndex;
  locks: Locks;
  jobs: JobRecords;
}

function indexesOver(state: StateStore, now: () => number): Omit<RecordStores, 'records' | 'locks'> {
  return { state, index: new FileIndex(state), expiry: new ExpiryIndex(state), jobs: new JobRecords(state, now) };
}

/** Everything that operations use, built once for each instance. Nothing connects or loads until it is first needed. */
export interface Services extends Storage, RecordStores {
  config: Config;
  now(this: void): number;
  /** The same record stores for a job, which waits through a Redis failover where a call would fail at once. */
  patientStores(this: void, signal: AbortSignal): RecordStores;
  queue: JobQueue;
  tempDisk: TempDisk;
  converter: DocumentConverter;
  splitter: MediaSplitter;
  providers: Providers;
  close(this: void): Promise<void>;
}

export interface Surroundings {
  /** For `${NAME}` in the providers file. */
  env: Environment;
  logSink: LogSink;
  /** Where links to local storage lead. A function, since a server may only learn its port by listening. */
  baseUrl(this: void): string;
  now?: () => number;
}

export async function createServices(config: Config, surroundings: Surroundings): Promise<Services> {
  const { env, logSink, baseUrl, now = Date.now } = surroundings;
  const routing = await loadRoutingConfig(config.providers, env);
  const { warn } = createLogger(logSink, config.logLevel);
  const azure = config.azure && createAzureClients(config.azure, config.containerName);
  const state: StateStore = config.redis
    ? new RedisStore(config.redis)
    : new EmbeddedStore(join(config.dataDir, 'records'));
  const storage = createStorage(config, azure, baseUrl, now);
  const converter = createDocumentConverter(config.documents);
  const splitter = createMediaSplitter({ ffmpegPath: config.ffmpegPath, warn });
  const [records, locks] = [new FileRecords(state, config), new Locks(state)];
  return {
    ...storage,
    config,
    now,
    ...indexesOver(state, now),
    records,
    locks,
    patientStores(signal) {
      const patient = state.patient?.(signal) ?? state;
      return { ...indexesOver(patient, now), records: records.through(patient), locks: locks.through(patient) };
    },
    queue: azure ? new AzureJobQueue(azure) : new StateJobQueue(state),
    tempDisk: new TempDisk(config.tempBytes, config.tempDir),
    converter,
    splitter,
    providers: createProviders({
      config: routing,
      state: createSharedCounters(state),
      splitter,
      pieces: converter.pieces,
      now,
      warn,
    }),
    async close() {
      await Promise.all([converter.close(), state.close()]);
    },
  };
}
