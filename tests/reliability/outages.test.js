import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { download, eventually, startOrigin, statusOf } from '../support/client.js';
import { azuriteConnectionString } from '../support/processes.js';
import { connectRedis } from '../support/progress.js';
import { docxOf, opaqueBytes } from '../support/samples.js';
import { DAY, describeWithRedis, startCloud, startService } from '../support/service.js';

/** Stands before Azurite, which cannot be told to answer 500. */
async function startProxy(port) {
  const proxy = { fails: () => false };
  const server = createServer((incoming, outgoing) => {
    if (proxy.fails(incoming)) return outgoing.writeHead(500).end();
    const { method, url: path, headers } = incoming;
    const upstream = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, (response) => {
      response.on('error', () => outgoing.destroy()).pipe(outgoing.writeHead(response.statusCode, response.headers));
    });
    outgoing.on('close', () => upstream.destroy());
    incoming.pipe(upstream.on('error', () => outgoing.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(proxy, { port: server.address().port, close: () => server.close().closeAllConnections() });
}

describeWithRedis('outages', () => {
  let cloud, proxy, service, origin, admin;
  beforeAll(async () => {
    [cloud, origin] = await Promise.all([startCloud({ onDisk: true }), startOrigin()]);
    proxy = await startProxy(cloud.azurite.blobPort);
    service = await startService({
      ...cloud.env,
      AZURE_STORAGE_CONNECTION_STRING: azuriteConnectionString(proxy.port, cloud.azurite.queuePort),
    });
    admin = await connectRedis(cloud.redis);
  });
  afterAll(async () => {
    admin.destroy();
    await service.close();
    await Promise.all([proxy.close(), cloud.close(), origin.close()]);
  });

  const FAULTS = {
    'Redis is stopped': [() => cloud.redis.stop(), () => cloud.redis.start()],
    'Redis is frozen': [() => cloud.redis.freeze(), () => cloud.redis.thaw()],
    'Redis answers with errors': [
      () => admin.aclSetUser('default', ['-@all', '+acl']),
      () => admin.aclSetUser('default', '+@all'),
    ],
    'Azurite is stopped': [() => cloud.azurite.stop(), () => cloud.azurite.start()],
    'Azurite is frozen': [() => cloud.azurite.freeze(), () => cloud.azurite.thaw()],
    'Azurite answers 500': [() => (proxy.fails = () => true), () => (proxy.fails = () => false)],
    'GCS is stopped': [() => cloud.gcs.stop(), () => cloud.gcs.start()],
    'GCS is frozen': [() => cloud.gcs.freeze(), () => cloud.gcs.thaw()],
    'GCS answers 500': [() => cloud.gcs.failWith(500), () => cloud.gcs.failWith()],
  };
  const faults = (pattern) => Object.keys(FAULTS).filter((name) => pattern.test(name));

  async function during(fault, work) {
    const [begin, end] = FAULTS[fault];
    await begin();
    try {
      return await work();
    } finally {
      await end();
      await eventually(async () => (await service.call('GET', '/health')).status === 200);
    }
  }

  /** The promise under test is a bound on time, so a call that overruns it shows as such in the result. */
  async function within(seconds, calls) {
    const outcome = async ([name, call]) => {
      const startedAt = performance.now();
      const { status, headers } = await call();
      const late = performance.now() - startedAt > seconds * 1000 ? ' too late' : '';
      return [name, `${status}${headers.has('retry-after') ? ' retry' : ''}${late}`];
    };
    return Object.fromEntries(await Promise.all(Object.entries(calls).map(outcome)));
  }
  const each = (calls, value) => Object.fromEntries(Object.keys(calls).map((name) => [name, value]));

  let count = 0;
  async function storeFile(content = 'Precious.', name = 'a.txt') {
    const hash = `file${++count}`;
    return (await service.upload(name, content, { hash, requestId: hash })).body;
  }
  async function expectIntact(file) {
    expect(await service.recordOf(file.hash)).toMatchObject({ url: file.url, permanent: false });
    expect([(await download(file.url)).text, await service.services.mirror.exists(service.nameOf(file.url))]).toEqual([
      'Precious.',
      true,
    ]);
  }

  test.each(faults(/Redis|Azurite/))(
    'when %s, calls get a quick 503, nothing is removed, and the service recovers',
    async (fault) => {
      const [file, ...others] = await Promise.all([1, 2, 3, 4].map(() => storeFile()));
      const remote = origin.serve('/remote.txt', 'Remote.');
      const calls = {
        health: () => service.call('GET', '/health'),
        checkHash: () => service.checkHash(file.hash),
        upload: () => service.upload('b.txt', 'New.', { hash: `${file.hash}-new` }),
        fetch: () => service.process({ fetch: `${remote}?${file.hash}` }),
        save: () => service.process({ uri: file.url, requestId: 'r', save: true }),
        extract: () => service.call('GET', '/api/markitdown', { query: { hash: file.hash } }),
        bucket: () => service.upload('b.txt', 'New.', {}, '/v1/files/b'),
        setRetention: () => service.setRetention(others[0].hash, 'temporary'),
        deleteByHash: () => service.delete({ hash: others[1].hash }),
        deleteByRequest: () => service.delete({ requestId: others[2].requestId }),
      };
      await during(fault, async () => {
        expect(await within(8, calls)).toEqual(each(calls, '503 retry'));
        expect((await service.process({ uri: remote, requestId: 'needs-no-store' })).body).toEqual(['Remote.']);
      });
      for (const stored of [file, ...others]) await expectIntact(stored);
      expect([
        (await service.checkHash(file.hash)).status,
        (await calls.upload()).status,
        await service.scratchEntries(),
      ]).toEqual([200, 200, []]);
    },
    120_000,
  );

  test.each(faults(/GCS/))(
    'when %s, uploads and checks only warn, and a later check restores the copy',
    async (fault) => {
      const [file, doomed, onlyMirrored, retained] = await Promise.all([1, 2, 3, 4].map(() => storeFile()));
      await service.services.primary.delete(service.nameOf(onlyMirrored.url));
      const hash = `${file.hash}-new`;
      const replies = [];
      const keep = async (reply) => replies[replies.push(await reply) - 1];
      const warned = {
        upload: () => keep(service.upload('b.txt', 'Precious.', { hash })),
        checkHash: () => keep(service.checkHash(file.hash)),
        setRetention: () => keep(service.setRetention(retained.hash, 'permanent')),
      };
      const needing = {
        health: () => service.call('GET', '/health'),
        delete: () => service.delete({ hash: doomed.hash }),
        restore: () => service.checkHash(onlyMirrored.hash),
        gs: () => service.process({ uri: file.gcs, requestId: 'r' }),
      };
      await during(fault, async () => {
        expect(await within(8, { ...warned, ...needing })).toEqual({
          ...each(warned, '200'),
          ...each(needing, '503 retry'),
        });
      });
      expect(replies.map(({ body }) => body.warnings)).toEqual(
        Array(3).fill([expect.stringContaining('mirror is not available')]),
      );
      expect(await service.recordOf(hash)).not.toHaveProperty('gcs');
      const { body } = await service.checkHash(hash);
      expect([body.gcs, body.warnings]).toEqual([expect.stringMatching(/^gs:/), undefined]);
      await service.checkHash(onlyMirrored.hash);
      for (const stored of [body, file, doomed, onlyMirrored]) await expectIntact(stored);
    },
    120_000,
  );

  test('a transfer that is under way when Azurite freezes ends in a 503', async () => {
    proxy.fails = ({ url }) => void (url.includes('comp=block&') && cloud.azurite.freeze());
    const outcome = await within(30, {
      upload: () => service.upload('big.bin', opaqueBytes(40 * 2 ** 20), { requestId: 'frozen' }),
    });
    proxy.fails = () => false;
    cloud.azurite.thaw();
    expect([outcome, await service.namesIn('frozen')]).toEqual([{ upload: '503 retry' }, []]);
  });

  test.each(['hash', 'requestId'])('a delete by %s that half fails can be repeated and finishes', async (by) => {
    const file = await storeFile(docxOf('Words.'), 'a.docx');
    proxy.fails = ({ method, url }) => method === 'DELETE' && url.includes('.docx');
    expect((await service.delete({ [by]: file[by] })).status).toBe(503);
    proxy.fails = () => false;
    expect([await statusOf(file.url), (await service.delete({ [by]: file[by] })).status]).toEqual([200, 200]);
    const left = [
      await service.namesIn(file.requestId),
      await service.namesIn(file.requestId, service.services.mirror),
      await service.recordOf(file.hash),
    ];
    expect(left).toEqual([[], [], undefined]);
  });

  test('when the tag cannot be set, the call fails and the record is unchanged', async () => {
    const file = await storeFile();
    const before = await service.recordOf(file.hash);
    proxy.fails = ({ method, url }) => method === 'PUT' && url.includes('comp=tags');
    expect((await service.setRetention(file.hash, 'permanent')).status).toBe(503);
    proxy.fails = () => false;
    expect(await service.recordOf(file.hash)).toEqual(before);
  });

  test.each(faults(/500/))('when %s, cleanup removes nothing, and the next run catches up', async (fault) => {
    const file = await storeFile();
    service.advanceClock(31 * DAY);
    await during(fault, () => expect(service.cleanup()).rejects.toMatchObject({ code: 'store_unavailable' }));
    await expectIntact(file);
    await service.cleanup();
    service.resetClock();
    expect([await statusOf(file.url), await service.recordOf(file.hash)]).toEqual([404, undefined]);
  });
});
