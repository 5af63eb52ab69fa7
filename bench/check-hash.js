import { Agent } from 'node:http';
import { BlobServiceClient } from '@azure/storage-blob';
import pLimit from 'p-limit';
import { createClient } from 'redis';
import { medians, ok, plainGet, report, seconds, withCloud, withService } from './measure.js';

const CONNECTIONS = 32;
const HASHES = 1000;
const CALLS = 3000;

async function rate(call) {
  let next = 0;
  const connection = async () => {
    while (next < CALLS) await call(`hash${next++ % HASHES}`);
  };
  return CALLS / (await seconds(() => Promise.all(Array.from({ length: CONNECTIONS }, connection))));
}

export default () =>
  withCloud((env) =>
    withService(env, async (service) => {
      const hashes = Array.from({ length: HASHES }, (_, index) => `hash${index}`);
      await pLimit(8).map(hashes, async (hash) => ok(await service.upload('a.txt', hash, { hash })));
      const redis = await createClient({ url: env.REDIS_CONNECTION_STRING }).connect();
      const container = BlobServiceClient.fromConnectionString(env.AZURE_STORAGE_CONNECTION_STRING).getContainerClient(
        'cortextempfiles',
      );
      const agent = new Agent({ keepAlive: true });

      const bare = async (hash) => {
        const { url } = JSON.parse(await redis.hGet('FileStoreMap', hash));
        if (!(await container.getBlobClient(/cortextempfiles\/([^?]+)/.exec(url)[1]).exists()))
          throw new Error('A blob is missing');
      };
      const ours = async (hash) =>
        ok({ status: await plainGet(`${service.url}/api/process?checkHash=true&hash=${hash}`, agent) });
      await rate(bare);
      await rate(ours);
      const [baseline, measured] = await medians(
        3,
        () => rate(bare),
        () => rate(ours),
      );
      report(
        '`checkHash`, 32 connections',
        `${Math.round(measured)}/s against ${Math.round(baseline)}/s`,
        measured / baseline,
        'x',
        '>= 0.8',
      );
      agent.destroy();
      redis.destroy();
    }),
  );
