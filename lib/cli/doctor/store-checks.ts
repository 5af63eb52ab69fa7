import { randomUUID } from 'node:crypto';
import { collectBytes } from '../../async/byte-streams.js';
import { ignore } from '../../async/deadline.js';
import type { Config } from '../../config.js';
import type { Context } from '../../operations/context.js';
import { shortLink } from '../../files/links.js';
import { describeBlob } from '../../files/store-blob.js';
import { serviceKey, type StateStore } from '../../records/state-store.js';
import type { BlobStore } from '../../storage/blob-store.js';
import { storeNames } from '../store-names.js';
import type { Check } from './check.js';

const DISK_ADVICE = 'Give this user write access to that folder, or name another with --data-dir or DATA_DIR.';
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
  if (/NOPERM|READONLY|OOM/.test(problem)) return 'Use a primary with free memory, as a user who may run scripts.';
  return 'Start Redis, or correct the host and port in REDIS_CONNECTION_STRING. TLS needs rediss:// or ssl=True.';
}

/** Tags and signed links each need a permission of their own, so a plain write would prove too little. */
async function tryBlobStore(ctx: Context, store: BlobStore): Promise<void> {
  // No request's folder starts with `~`.
  const name = `~doctor/${randomUUID()}.txt`;
  const description = describeBlob(ctx, { contentType: 'text/plain' }, { role: 'working' });
  await store.put(name, Buffer.from(name), description, ctx.signal);
  try {
    if ((await collectBytes(store.read(name))).toString() !== name) throw new Error('A file was read back changed');
    if (!(await store.update(name, 'temporary', {}))) throw new Error("A file's retention could not be set");
    if (store === ctx.primary && typeof (await ctx.links.check(new URL(await shortLink(ctx, name)))) !== 'object')
      throw new Error('A freshly signed link was refused');
  } catch (error) {
    await store.delete(name).catch(ignore);
    throw error;
  }
  await store.delete(name);
  if (await store.exists(name)) throw new Error('A deleted file is still there');
}

async function tryStateStore(state: StateStore): Promise<void> {
  const value = randomUUID();
  const key = serviceKey('doctor', value);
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
