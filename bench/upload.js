import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { randomBytes } from 'node:crypto';
import { BlobServiceClient } from '@azure/storage-blob';
import { medians, memoryMb, MIB, ok, report, seconds, withCloud, withService } from './measure.js';

const BLOCK = randomBytes(MIB).fill(0, 0, 16);
/** As long as the one that curl makes. */
const BOUNDARY = `${'-'.repeat(24)}${randomBytes(11).toString('hex')}`;
const gigabyte = () => Array(1024).fill(BLOCK);

async function post(url) {
  const outgoing = request(`${url}/api/upload?requestId=bench`, {
    method: 'POST',
    headers: { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` },
  });
  const parts = [
    `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n`,
    ...gigabyte(),
    `\r\n--${BOUNDARY}--`,
  ];
  const [[response]] = await Promise.all([once(outgoing, 'response'), pipeline(parts, outgoing)]);
  ok({ status: response.statusCode, text: await text(response) });
}

/** Azurite slows down as it fills, so every measurement gets an empty one. */
const onEmptyStores = (work) => () => withCloud(work, { onDisk: true });

async function direct({ AZURE_STORAGE_CONNECTION_STRING }) {
  const container = BlobServiceClient.fromConnectionString(AZURE_STORAGE_CONNECTION_STRING).getContainerClient('bench');
  await container.create();
  const blob = container.getBlockBlobClient('direct');
  await blob.uploadData(BLOCK);
  return seconds(() => blob.uploadStream(Readable.from(gigabyte(), { objectMode: false })));
}

export default async () => {
  const growth = [];
  const throughService = (env) =>
    withService(env, async (service) => {
      ok(await service.upload('warm.bin', BLOCK));
      const before = await memoryMb(service.pid, 'VmRSS');
      const time = await seconds(() => post(service.url));
      growth.push((await memoryMb(service.pid, 'VmHWM')) - before);
      return time;
    });
  const [baseline, measured] = await medians(5, onEmptyStores(direct), onEmptyStores(throughService));
  report(
    'Upload 1 GB to Azurite',
    `${measured.toFixed(1)} s against ${baseline.toFixed(1)} s`,
    measured / baseline,
    'x',
    '<= 1.3',
  );
  report('Memory growth meanwhile', 'the most in any round', Math.max(...growth), ' MB', '< 150');
};
