import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventually, startOrigin, statusOf } from '../support/client.js';
import { docxOf, pngOf } from '../support/samples.js';
import { DAY, HOUR, onBothStacks } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

onBothStacks((service) => {
  const after = (ms) => (service.advanceClock(ms), service.cleanup());
  const everything = async () => [
    ...new Set([...(await service.namesIn()), ...(await service.namesIn(undefined, service.services.mirror))]),
  ];
  const upload = async (hash, fields) => (await service.upload('a.docx', docxOf('Words.'), { hash, ...fields })).body;

  /** Runs `step` when cleanup is about to call that method of a store. */
  function interpose(store, method, step) {
    store[method] = async (...args) => {
      delete store[method];
      await step();
      return store[method](...args);
    };
  }

  afterEach(async () => {
    await service.delete({ hash: 'kept' });
    await after(100 * DAY);
    service.resetClock();
    expect([await everything(), await service.services.expiry.due(Number.MAX_SAFE_INTEGER, 10)]).toEqual([[], []]);
  });

  test('uploads, fetched files and saved text go after 30 days, with their records; permanent files stay', async () => {
    const url = origin.serve('/a.txt', 'Text.');
    await Promise.all([
      upload('expiring', { contextId: 'c' }),
      upload(),
      service.process({ fetch: url }),
      service.process({ uri: url, save: true, requestId: 's' }),
    ]);
    const kept = await upload('kept');
    await service.setRetention('kept', 'permanent');
    expect(await after(30 * DAY - HOUR)).toMatchObject({ ran: true, examined: 0 });
    expect(await everything()).toHaveLength(8);
    await after(2 * HOUR);
    expect((await everything()).sort()).toEqual([kept.url, kept.converted.url].map(service.nameOf).sort());
    expect([await service.recordOf('expiring', 'c'), await service.recordOf(url)]).toEqual([undefined, undefined]);
    await after(1000 * DAY);
    expect((await service.checkHash('kept')).status).toBe(200);
  });

  test('going back to temporary starts a fresh 30 days', async () => {
    await upload('returning');
    await service.setRetention('returning', 'permanent');
    await after(40 * DAY);
    await service.setRetention('returning', 'temporary');
    await after(29 * DAY);
    expect(await everything()).toHaveLength(2);
    await after(2 * DAY);
    expect([await everything(), await service.recordOf('returning')]).toEqual([[], undefined]);
  });

  test('a superseded copy expires on its own clock, and leaves the record', async () => {
    await upload('twice');
    service.advanceClock(20 * DAY);
    const second = await upload('twice');
    await after(11 * DAY);
    expect(await everything()).toHaveLength(2);
    expect(await service.recordOf('twice')).toMatchObject({ url: second.url, relatedFiles: [] });
  });

  test('working files go after an hour without activity on their request', async () => {
    const uri = origin.serve('/a.png', await pngOf('x'));
    const [[idle], [active]] = await Promise.all(
      ['idle', 'active'].map(async (requestId) => (await service.process({ uri, requestId })).body),
    );
    await after(0.9 * HOUR);
    expect(await everything()).toHaveLength(2);
    await service.process({ uri: origin.serve('/b.txt', 'x'), requestId: 'active' });
    await after(0.9 * HOUR);
    expect([await statusOf(idle.uri), await everything()]).toEqual([404, [service.nameOf(active.uri)]]);
    await after(0.2 * HOUR);
    expect(await everything()).toEqual([]);
  });

  test("a killed process's scratch goes after an hour, and nothing else in the temp folder does", async () => {
    await mkdir(join(service.env.TMPDIR, 'cortex-scratch-left'));
    await writeFile(join(service.env.TMPDIR, 'someone-else'), '');
    await after(0.5 * HOUR);
    expect(await service.scratchEntries()).toHaveLength(2);
    await after(HOUR);
    expect(await service.scratchEntries()).toEqual(['someone-else']);
  });

  test('drops the record of a file that the lifecycle policy has already taken', async () => {
    const { url } = await upload('taken');
    await service.services.primary.delete(service.nameOf(url));
    await after(31 * DAY);
    expect([await everything(), await service.recordOf('taken')]).toEqual([[], undefined]);
  });

  test('spares a file made permanent after the run has picked it', async () => {
    await upload('kept');
    interpose(service.services.primary, 'ping', async () =>
      expect((await service.setRetention('kept', 'permanent')).status).toBe(200),
    );
    expect(await after(31 * DAY)).toMatchObject({ examined: 2, removed: 0 });
    expect((await service.checkHash('kept')).body.permanent).toBe(true);
  });

  test('spares a blob tagged permanent at the last instant, without any lock', async () => {
    const { primary } = service.services;
    const name = service.nameOf((await service.upload('a.txt', 'x')).body.url);
    interpose(primary, 'delete', () => primary.update(name, 'permanent', {}));
    await after(31 * DAY);
    expect(await primary.delete(name)).toBe('deleted');
  });

  test('spares and retags a file whose record Cortex has made permanent', async () => {
    const { records, primary } = service.services;
    const { url } = await upload('kept');
    await records.update(await records.find({ hash: 'kept' }), (record) => ({ ...record, permanent: true }));
    await after(31 * DAY);
    expect(await primary.retentionOf(service.nameOf(url))).toBe('permanent');
  });

  test('only one run is active at a time', async () => {
    await upload();
    let second;
    interpose(service.services.primary, 'ping', async () => (second = await service.cleanup()));
    expect([(await after(31 * DAY)).ran, second.ran]).toEqual([true, false]);
  });

  test('looks only at what has expired, and one file that fails does not hold up the rest', async () => {
    await Promise.all([1, 2, 3].map((n) => service.upload('old.txt', `${n}`)));
    service.advanceClock(20 * DAY);
    await Promise.all(Array.from({ length: 20 }, (_, n) => service.upload('new.txt', `${n}`)));
    const { primary } = service.services;
    primary.list = () => Promise.reject(new Error('cleanup must not list the store'));
    interpose(primary, 'delete', () => Promise.reject(new Error('held by a lease')));
    expect(await after(11 * DAY)).toMatchObject({ examined: 3, failed: 1 });
    expect(await after(HOUR)).toMatchObject({ examined: 1, failed: 0 });
    delete primary.list;
    await eventually(async () => (await everything()).length === 20);
  });
});
