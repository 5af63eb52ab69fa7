import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { randomBytes } from 'node:crypto';
import { BlobServiceClient } from '@azure/storage-blob';
import { medians, memoryMb, MIB, ok, report, seconds, withCloud, withService } from './measure.js';

const BLOCK = randomBytes(MIB).fill(0, 0, 16);
const gigabyte = () => Array(1024).fill(BLOCK);

async function post(url) {
  const outgoing = request(`${url}/api/upload?requestId=bench`, {
    method: 'POST',
    headers: { 'content-type': 'multipart/form-data; boundary=bench-boundary' },
  });
  const parts = [
    '--bench-boundary\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n',
    ...gigabyte(),
    '\r\n--bench-boundary--',
  ];
  const [[response]] = await Promise.all([once(outgoing, 'response'), pipeline(parts, outgoing)]);
  ok({ status: response.statusCode, text: await text(response) });
}

export default () =>
  withCloud(
    (env) =>
      withService(env, async (service) => {
        ok(await service.upload('warm.bin', BLOCK));
        const before = await memoryMb(service.pid, 'VmRSS');
        const container = BlobServiceClient.fromConnectionString(
          env.AZURE_STORAGE_CONNECTION_STRING,
        ).getContainerClient('cortextempfiles');
        const direct = () =>
          container.getBlockBlobClient('direct').uploadStream(Readable.from(gigabyte(), { objectMode: false }));
        const [baseline, measured] = await medians(
          3,
          () => seconds(direct),
          () => seconds(() => post(service.url)),
        );
        const peak = await memoryMb(service.pid, 'VmHWM');
        report(
          'Upload 1 GB to Azurite',
          `${measured.toFixed(1)} s against ${baseline.toFixed(1)} s`,
          measured / baseline,
          'x',
          '<= 1.3',
        );
        report(
          'Memory growth meanwhile',
          `${Math.round(before)} MB to ${Math.round(peak)} MB`,
          peak - before,
          ' MB',
          '< 150',
        );
      }),
    { onDisk: true },
  );
