import { randomUUID } from 'node:crypto';
import type { Config } from '../../config.js';
import type { Context } from '../../operations/context.js';
import { tryBlobStore } from '../../files/try-store.js';
import { serviceKey, type StateStore } from '../../records/state-store.js';
import { storeNames } from '../store-names.js';
import type { Check } from './check.js';

const DISK_ADVICE =
  'Give this user write access to that folder and free space on its disk, or name another with --data-dir or DATA_DIR.';
const GCS_ADVICE =
  'Check GCS_BUCKETNAME, and that the bucket exists and the service account has the role Storage Object Admin on it.';
const PROBE_LIFE_MS = 60_000;

function azureAdvice({ azure }: Config, endpoint: 'Blob' | 'Queue', role: string): string {
  if (!azure) return DISK_ADVICE;
  return 'connectionString' in azure
    ? `Check the key and the ${endpoint} endpoint in AZURE_STORAGE_CONNECTION_STRING, and the account's firewall. ` +
        'Azurite must be running, with --skipApiVersionCheck.'
    : `Sign in (az login) or assign a managed identity, and give it the role ${role} on the account.`;
}

function redisAdvice(problem: string): string {
  if (/WRONGPASS|NOAUTH|AUTH/.test(problem)) return 'Correct the user and password in REDIS_CONNECTION_STRING.';
  if (/MOVED|CROSSSLOT/.test(problem)) return 'Use a Redis that is not in OSS cluster mode.';
  if (/OOM/.test(problem)) return 'Delete files, run cleanup, or give Redis more memory.';
  if (/NOPERM|READONLY/.test(problem)) return 'Use a primary, as a user who may run scripts.';
  return 'Start Redis, or correct the host and port in REDIS_CONNECTION_STRING. TLS needs rediss:// or ssl=True.';
}

async function tryStateStore(state: StateStore): Promise<void> {
  const value = randomUUID();
  const key = serviceKey('doctor', value);
  await state.mustHaveRoom();
  await state.swapValue(key, undefined, value, PROBE_LIFE_MS);
  if ((await state.getValue(key)) !== value) throw new Error('A record was read back changed');
  await state.deleteValue(key);
  if ((await state.getValue(key)) !== undefined) throw new Error('A deleted record is still there');
}

/** `shown` is the settings as the user has them. */
export function storeChecks(ctx: Context, shown: Config): Check[] {
  const { config, mirror } = ctx;
  const names = storeNames(shown);
  const roundTrip = (store: string | undefined, attempt: () => Promise<void>) => (): Promise<string> =>
    attempt().then(() => `${store}: written, read and deleted`);
  const recordsAdvice = config.redis ? redisAdvice : (): string => DISK_ADVICE;
  return [
    {
      name: 'Files',
      run: roundTrip(names.files, () => tryBlobStore(ctx, ctx.primary)),
      advice: () => azureAdvice(config, 'Blob', 'Storage Blob Data Owner'),
    },
    {
      name: 'Mirror',
      run: mirror ? roundTrip(names.mirror, () => tryBlobStore(ctx, mirror)) : () => Promise.resolve('none is set'),
      advice: () => GCS_ADVICE,
    },
    { name: 'Records', run: roundTrip(names.records, () => tryStateStore(ctx.state)), advice: recordsAdvice },
    {
      name: 'Job queue',
      // Taking a message could take a real job from its worker.
      run: async () =>
        `${config.azure ? 'Azure Storage Queue' : 'with the records'}: ${await ctx.queue.length()} waiting`,
      advice: config.azure ? () => azureAdvice(config, 'Queue', 'Storage Queue Data Contributor') : recordsAdvice,
    },
  ];
}
