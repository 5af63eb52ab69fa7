import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { collectBytes } from '#lib/async/byte-streams.js';
import { loadConfig } from '#lib/config.js';
import { createAzureClients } from '#lib/storage/azure-clients.js';
import { createStorage } from '#lib/storage/storage.js';
import { startOrigin } from '../support/client.js';
import { makeTempDir, removeDir, startAzurite, startGcs } from '../support/processes.js';
import { opaqueBytes } from '../support/samples.js';

const described = (overrides) => ({ contentType: 'text/plain', retention: 'temporary', facts: {}, ...overrides });

function storageFor(env) {
  const config = loadConfig(env);
  const azure = config.azure && createAzureClients(config.azure, config.containerName);
  return createStorage(config, azure, () => 'http://localhost', Date.now);
}

const backends = {
  'local disk': async (dir) => ({ store: storageFor({ DATA_DIR: dir }).primary, close() {} }),
  async Azurite() {
    const azurite = await startAzurite();
    return {
      store: storageFor({ AZURE_STORAGE_CONNECTION_STRING: azurite.connectionString }).primary,
      close: azurite.close,
    };
  },
  async 'the GCS fake'() {
    const gcs = await startGcs();
    return { store: storageFor({ GCS_API_ENDPOINT: gcs.url }).mirror, close: gcs.close };
  },
};

test('a read from GCS that is cut short fails, and is not taken for the file', async () => {
  const origin = await startOrigin();
  origin.serve('/storage/v1/b/cortextempfiles/o/cut', (_request, response) =>
    response.writeHead(200, { 'content-length': 100 }).write('half', () => response.destroy()),
  );
  const { mirror } = storageFor({ GCS_API_ENDPOINT: origin.url });
  await expect(collectBytes(mirror.read('cut'))).rejects.toMatchObject({ code: 'store_unavailable' });
  await origin.close();
});

describe.each(Object.keys(backends))('a blob store on %s', (backend) => {
  let dir, store, close;
  const text = async (name, range) => (await collectBytes(store.read(name, range))).toString();

  beforeAll(async () => ({ store, close } = await backends[backend]((dir = await makeTempDir()))));
  afterAll(async () => {
    await close();
    await removeDir(dir);
  });

  test('is empty and answers before anything is stored', async () => {
    expect(await store.list()).toEqual([]);
    await expect(store.ping()).resolves.toBeUndefined();
  });

  test('keeps bytes, headers and facts, in any script', async () => {
    const facts = {
      role: 'original',
      filename: ' 会議 100% "a#b?".txt',
      hash: 'h\u00e9',
      contextId: 'مستخدم',
      storedAt: 1000,
      expiresAt: 2000,
    };
    const contentDisposition = 'inline; filename="a.txt"';
    await store.put('r/résumé #1?.txt', Buffer.from('héllo'), described({ facts, contentDisposition }));
    expect(await text('r/résumé #1?.txt')).toBe('héllo');
    expect(await store.stat('r/résumé #1?.txt')).toMatchObject({
      size: 6,
      contentType: 'text/plain',
      contentDisposition,
      facts,
    });
    expect(await store.retentionOf('r/résumé #1?.txt')).toBe('temporary');
    expect((await store.list('r'))[0]).toMatchObject({ name: 'r/résumé #1?.txt', size: 6, facts });
  });

  test('takes a file, a stream of unknown length, and nothing at all', async () => {
    const bytes = opaqueBytes(9 * 2 ** 20 + 7);
    await writeFile(join(dir, 'source'), bytes);
    await store.put('big/file', { path: join(dir, 'source'), size: bytes.length }, described());
    await store.put('big/stream', store.read('big/file'), described());
    await store.put('big/empty', Buffer.alloc(0), described());
    expect((await collectBytes(store.read('big/stream'))).equals(bytes)).toBe(true);
    expect(await text('big/empty')).toBe('');
  });

  test('reads a range, and replaces a blob whole', async () => {
    await store.put('range', Buffer.from('0123456789'), described());
    expect([await text('range', { start: 0, end: 0 }), await text('range', { start: 2, end: 5 })]).toEqual([
      '0',
      '2345',
    ]);
    await store.put('range', Buffer.from('new'), described());
    expect(await text('range')).toBe('new');
  });

  test('reports a missing blob as missing', async () => {
    expect(await Promise.all([store.exists('no/such'), store.stat('no/such'), store.retentionOf('no/such')])).toEqual([
      false,
      undefined,
      undefined,
    ]);
    expect(await store.update('no/such', 'permanent', {})).toBe(false);
    expect([await store.delete('no/such'), await store.delete('no/such', { sparePermanent: true })]).toEqual([
      'missing',
      'missing',
    ]);
    await expect(text('no/such')).rejects.toMatchObject({ code: 'not_found' });
  });

  test('leaves nothing when the source fails, and passes its error on', async () => {
    const failure = new Error('the caller hung up');
    async function* broken() {
      yield opaqueBytes(100_000);
      throw failure;
    }
    await expect(store.put('partial/a', broken(), described())).rejects.toBe(failure);
    expect(await store.list('partial')).toEqual([]);
  });

  test('changes retention, and merges or replaces facts, without touching the bytes', async () => {
    await store.put('keep', Buffer.from('same'), described({ facts: { filename: 'a', expiresAt: 1000 } }));
    expect(await store.update('keep', 'temporary', { expiresAt: 5000 })).toBe(true);
    expect((await store.stat('keep')).facts).toEqual({ filename: 'a', expiresAt: 5000 });
    await store.update('keep', 'permanent', { role: 'text' }, { contentType: 'text/csv' });
    const { contentType, facts } = await store.stat('keep');
    expect([contentType, facts]).toEqual(['text/csv', { role: 'text' }]);
    expect([await store.retentionOf('keep'), await text('keep')]).toEqual(['permanent', 'same']);
  });

  test('spares a permanent blob only when asked to', async () => {
    await store.put('spare/p', Buffer.from('p'), described({ retention: 'permanent' }));
    await store.put('spare/t', Buffer.from('t'), described());
    expect(await store.delete('spare/p', { sparePermanent: true })).toBe('kept');
    expect(await store.delete('spare/t', { sparePermanent: true })).toBe('deleted');
    expect((await store.list('spare')).map(({ name }) => name)).toEqual(['spare/p']);
    expect(await store.delete('spare/p')).toBe('deleted');
  });

  test('lists one folder, never its longer namesake', async () => {
    for (const name of ['r1/a', 'r1/b', 'r10/a', 'r1.txt']) await store.put(name, Buffer.from('x'), described());
    expect((await store.list('r1')).map(({ name }) => name)).toEqual(['r1/a', 'r1/b']);
  });

  test.each(['../up', 'a/../b', '/root', 'a//b', 'a\\b', 'a/\0', ''])('refuses the name %j', async (name) => {
    await expect(store.put(name, Buffer.from('x'), described())).rejects.toMatchObject({ code: 'invalid_parameter' });
    await expect(store.stat(name)).rejects.toMatchObject({ code: 'invalid_parameter' });
    await expect(store.delete(name)).rejects.toMatchObject({ code: 'invalid_parameter' });
  });
});
