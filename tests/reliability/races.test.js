import { setTimeout as sleep } from 'node:timers/promises';
import { checkHash } from '#lib/operations/check-hash.js';
import { download, eventually, startOrigin, statusOf } from '../support/client.js';
import { connectRedis } from '../support/progress.js';
import { DAY, describeWithRedis, startCloud, startService } from '../support/service.js';

/** How far the second of two racing calls is held back. The spread puts it before, inside and after the first. */
const OFFSETS_MS = [-40, -20, -10, -5, 0, 5, 10, 20, 40];

describeWithRedis('two instances on the same stores', () => {
  let cloud, a, b, cortex;
  beforeAll(async () => {
    cloud = await startCloud();
    [a, b, cortex] = await Promise.all([startService(cloud.env), startService(cloud.env), connectRedis(cloud.redis)]);
  });
  afterAll(async () => {
    cortex.destroy();
    await Promise.all([a.close(), b.close()]);
    await cloud.close();
  });

  const race = (offsetMs, first, second) =>
    Promise.all([sleep(Math.max(-offsetMs, 0)).then(first), sleep(Math.max(offsetMs, 0)).then(second)]);
  const store = async (hash) => (await a.upload('a.txt', 'Old.', { hash, requestId: hash })).body;

  test.each(OFFSETS_MS)(
    'an upload against a delete of one hash ends as one order or the other (%d ms)',
    async (offsetMs) => {
      const old = await store(`upload${offsetMs}`);
      const [uploaded, deleted] = await race(
        offsetMs,
        () => a.upload('a.txt', 'New.', { hash: old.hash }),
        () => b.delete({ hash: old.hash }),
      );
      expect([uploaded.status, deleted.status, await statusOf(old.url)]).toEqual([200, 200, 404]);
      const outcome = [(await b.recordOf(old.hash))?.url, await statusOf(uploaded.body.url)];
      expect([
        [uploaded.body.url, 200],
        [undefined, 404],
      ]).toContainEqual(outcome);
    },
  );

  describe.each([
    ['cleanup', () => (b.advanceClock(31 * DAY), b.cleanup().finally(b.resetClock))],
    ['a delete by requestId', ({ requestId }) => b.delete({ requestId })],
  ])('set-permanent against %s', (rival, remove) => {
    test.each(OFFSETS_MS)('either keeps the file whole or says that it is gone (%d ms)', async (offsetMs) => {
      const file = await store(`${rival.length}keep${offsetMs}`);
      const [{ status }] = await race(
        offsetMs,
        () => a.setRetention(file.hash, 'permanent'),
        () => remove(file),
      );
      const outcome = [
        status,
        await statusOf(file.url),
        await a.services.mirror.exists(a.nameOf(file.url)),
        (await a.recordOf(file.hash))?.permanent,
      ];
      expect([
        [200, 200, true, true],
        [404, 404, false, undefined],
      ]).toContainEqual(outcome);
    });
  });

  test.each(OFFSETS_MS)('a check that restores never brings back a deleted file (%d ms)', async (offsetMs) => {
    const file = await store(`restore${offsetMs}`);
    await a.services.primary.delete(a.nameOf(file.url));
    await race(
      offsetMs,
      () => a.checkHash(file.hash),
      () => b.delete({ hash: file.hash }),
    );
    expect([
      await a.namesIn(file.hash),
      await a.namesIn(file.hash, a.services.mirror),
      await a.recordOf(file.hash),
    ]).toEqual([[], [], undefined]);
  });

  test('two migrations of a legacy key both find the record', async () => {
    const { url, gcs } = await store('template');
    for (let round = 0; round < 10; round++) {
      const hash = `legacy${round}`;
      await cortex.hSet('FileStoreMap', `${hash}:cortextempfiles`, JSON.stringify({ url, gcs, filename: 'a.txt' }));
      expect(
        (await Promise.all([a, b].map((instance) => instance.checkHash(hash)))).map(({ body }) => body.url),
      ).toEqual([url, url]);
      expect(await cortex.hmGet('FileStoreMap', [hash, `${hash}:cortextempfiles`])).toEqual([
        expect.stringContaining('a.txt'),
        null,
      ]);
    }
  });

  test("Cortex's edits survive our updates of the same record", async () => {
    const { hash } = await store('edited');
    // Appends a field in one step, so that any lost edit is our doing.
    const edit = `local json = redis.call('HGET', KEYS[1], ARGV[1]) redis.call('HSET', KEYS[1], ARGV[1], string.sub(json, 1, -2) .. ',"' .. ARGV[2] .. '":[]}')`;
    let [edits, busy] = [0, true];
    const editing = async () => {
      for (; busy && edits < 2000; await sleep(2))
        await cortex.eval(edit, { keys: ['FileStoreMap'], arguments: [hash, `edit${edits++}`] });
    };
    const updating = async (instance) => {
      for (const retention of ['permanent', 'temporary', 'permanent']) {
        const replies = [
          await instance.setRetention(hash, retention),
          await instance.checkHash(hash),
          await instance.upload('b.txt', 'x', { hash }),
        ];
        expect(replies.map(({ status }) => status)).toEqual([200, 200, 200]);
      }
    };
    await Promise.all([editing(), Promise.all([a, b].map(updating)).finally(() => (busy = false))]);
    const record = await a.recordOf(hash);
    expect(Array.from({ length: edits }, (_, n) => record[`edit${n}`])).toEqual(Array(edits).fill([]));
    expect([record.permanent, record.relatedFiles.length]).toEqual([true, 6]);
  });

  test('twenty first fetches of one URL download it once', async () => {
    const origin = await startOrigin();
    const url = origin.serve('/popular.txt', (_request, response) => setTimeout(() => response.end('Popular.'), 300));
    const replies = await Promise.all(Array.from({ length: 20 }, (_, n) => [a, b][n % 2].process({ fetch: url })));
    await origin.close();
    expect([origin.hits.length, new Set(replies.map(({ body }) => body.url)).size]).toEqual([1, 1]);
    expect((await download(replies[0].body.url)).text).toBe('Popular.');
  });

  test('a hash check is one read and one round of existence checks, shared by those that overlap', async () => {
    const { hash } = (await a.upload('a.txt', 'x', { hash: 'hot', contextId: 'c' })).body;
    const { state, primary, mirror } = a.services;
    const calls = [];
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const watch = (target, method, label, wait) => {
      const original = target[method].bind(target);
      target[method] = async (...args) => (calls.push(label), await wait, original(...args));
    };
    watch(state, 'readFields', 'read');
    watch(primary, 'exists', 'primary', gate);
    watch(mirror, 'exists', 'mirror', gate);
    // The timestamp's write never ends, and so cannot be what a reply waits for.
    watch(state, 'swapField', 'write', new Promise(() => {}));
    const checks = Promise.all(Array.from({ length: 10 }, () => a.run(checkHash, { hash, contextId: 'c' })));
    await eventually(() => calls.length === 3);
    open();
    expect([(await checks).length, calls]).toEqual([10, ['read', 'primary', 'mirror', 'write']]);
  });
});
