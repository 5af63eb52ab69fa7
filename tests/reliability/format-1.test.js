// Data that the release with stored format 1 wrote (scripts/fixtures/format-1.js) opens whole.
import { readFileSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BlobServiceClient } from '@azure/storage-blob';
import { reindex } from '#lib/files/reindex.js';
import { download, form } from '../support/client.js';
import { ended, jobAt } from '../support/holds.js';
import { makeTempDir, removeDir, startAzurite, startRedis } from '../support/processes.js';
import { connectRedis } from '../support/progress.js';
import { DAY, describeWithRedis, startService } from '../support/service.js';

const fixture = (name) =>
  gunzipSync(readFileSync(new URL(`../fixtures/format-1/${name}.json.gz`, import.meta.url))).toString();

async function restoreFolder() {
  const [data, DATA_DIR] = [JSON.parse(fixture('local')), await makeTempDir()];
  for (const [path, bytes] of Object.entries(data.files)) {
    await mkdir(dirname(join(DATA_DIR, path)), { recursive: true });
    await writeFile(join(DATA_DIR, path), bytes, 'base64');
  }
  return { ...data, env: { DATA_DIR, PUBLIC_URL: 'http://localhost:7071' }, close: () => removeDir(DATA_DIR) };
}

async function restoreCloud() {
  const [azurite, server] = await Promise.all([startAzurite(), startRedis()]);
  const json = fixture('cloud');
  const data = JSON.parse(json.replaceAll(`127.0.0.1:${JSON.parse(json).blobPort}/`, `127.0.0.1:${azurite.blobPort}/`));
  const container = BlobServiceClient.fromConnectionString(azurite.connectionString).getContainerClient(
    'cortextempfiles',
  );
  await container.create();
  for (const { name, bytes, ...options } of data.blobs)
    await container.getBlockBlobClient(name).uploadData(Buffer.from(bytes, 'base64'), options);
  const redis = await connectRedis(server);
  for (const command of data.commands) await redis.sendCommand(command);
  redis.destroy();
  const env = { AZURE_STORAGE_CONNECTION_STRING: azurite.connectionString, REDIS_CONNECTION_STRING: server.url };
  return { ...data, env, close: () => Promise.all([azurite.close(), server.close()]) };
}

function suite(restore, { isCloud }) {
  const ann = { contextId: 'ann' };
  let old, service;
  beforeAll(async () => {
    old = await restore();
    service = await startService(old.env, { offsetMs: old.writtenAt - Date.now() });
    if (isCloud) await service.services.queue.send(old.jobs.queued, 0);
  });
  afterAll(() => service.close().then(old.close));

  const follow = ({ url }) => download(url.replace('http://localhost:7071', service.url));
  const textAt = async (file) => (await follow(file)).text.trim();
  const extract = async () =>
    (await service.call('GET', '/api/markitdown', { query: { hash: 'report', ...ann } })).body;
  const readBucket = async (id) =>
    (await service.call('GET', `/v1/files/${id}`, { query: { delete_files: false, ...ann } })).text;

  test('old links, records and versions', async () => {
    const { firstVersion, report, temporary, noHash, stranded, fetched, shared } = old.replies;
    expect(
      await Promise.all(
        [firstVersion, report.converted, temporary, noHash.converted, stranded, fetched, shared].map(textAt),
      ),
    ).toEqual(['First version.', 'Second version.', 'Temporary.', 'No hash.', 'Stranded.', 'Fetched.', 'Shared.']);
    const kept = {
      url: report.url,
      filename: '会議.docx',
      permanent: true,
      expiresAt: null,
      converted: { url: report.converted.url },
    };
    expect((await service.checkHash('report', ann)).body).toMatchObject(kept);
    const { expiresAt } = (await service.checkHash('temporary', ann)).body;
    expect((Date.parse(expiresAt) - old.writtenAt) / DAY).toBeCloseTo(30, 1);
  });

  test('an extract opens while its source is away, and is made again once that is back', async () => {
    const { primary } = service.services;
    primary.stat = () => Promise.resolve(undefined);
    expect(await extract().finally(() => delete primary.stat)).toMatchObject({
      text: 'Second version.',
      cached: true,
      metadata: {},
    });
    expect([await extract(), await extract()]).toMatchObject([
      { text: 'Second version.', cached: false },
      { cached: true },
    ]);
  });

  test('buckets, to which the same file adds nothing', async () => {
    await service.call('POST', '/v1/files/whole', { body: form([['b.txt', 'Bucket whole.']], ann) });
    for (const id of ['spent', 'whole']) expect(await readBucket(id)).toBe(`\`\`\`b.txt\nBucket ${id}.\n\`\`\`\n\n`);
  });

  test('a job that had ended, and one that was waiting', async () => {
    expect((await jobAt(service, old.jobs.ended)).body.result.text).toBe('Temporary.');
    expect((await ended(service, { body: { id: old.jobs.queued } })).result.text).toBe('Queued.');
  });

  test('after a reindex, no link shows an owner, and list and erase reach what a context had', async () => {
    await service.run(reindex);
    for (const file of Object.values(old.replies))
      expect([...(await follow(file)).headers.keys()].join()).not.toMatch(/meta-(hash|context)/);
    const { files } = (await service.call('GET', '/api/files', { query: ann })).body;
    expect(files.map(({ hash, permanent }) => [hash, permanent])).toEqual([
      [expect.stringContaining('/a.txt?sig=x'), false],
      ['report', true],
      ['stranded', true],
      ['temporary', false],
    ]);
    await service.call('DELETE', '/api/files', { query: ann });
    const left = (await service.namesIn()).filter((name) => !name.includes(old.jobs.queued));
    expect([left, (await jobAt(service, old.jobs.ended)).status]).toEqual([
      [service.nameOf(old.replies.shared.url)],
      404,
    ]);
  });

  if (isCloud) {
    test('and a file that a context had made permanent through Cortex outlives an unscoped delete', async () => {
      await service.delete({ hash: 'shared' });
      expect(await textAt((await service.checkHash('shared', { contextId: 'bob' })).body)).toBe('Shared.');
    });
  }
}

describe('a data folder of format 1', () => suite(restoreFolder, { isCloud: false }));
describeWithRedis('Blob Storage and Redis of format 1', () => suite(restoreCloud, { isCloud: true }));
