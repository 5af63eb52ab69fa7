import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { loadConfig } from '#lib/config.js';
import { EmbeddedStore } from '#lib/records/embedded-store.js';
import { FileRecords } from '#lib/records/file-records.js';
import { Locks } from '#lib/records/locks.js';
import { Progress } from '#lib/records/progress.js';
import { legacySlot, ownSlots } from '#lib/records/record-keys.js';
import { RedisStore } from '#lib/records/redis-store.js';
import { createSharedCounters } from '#lib/records/shared-counters.js';
import { eventually } from '../support/client.js';
import { makeTempDir, removeDir, startRedis } from '../support/processes.js';
import { listenToProgress } from '../support/progress.js';
import { describeWithRedis } from '../support/service.js';

const SETTINGS = { keyLayout: 'flat', containerName: 'box', contextFallback: true };

function stateSuite(startBackend) {
  let backend, state;
  const resolver = (settings) => new FileRecords(state, { ...SETTINGS, ...settings });
  const plant = (key, field, record) => state.swapField(key, field, undefined, JSON.stringify(record));
  const stored = async (key, field) => JSON.parse((await state.readFields(key, [field]))[0] ?? 'null');

  beforeAll(async () => (state = (backend = await startBackend()).open()));
  afterAll(async () => {
    await state.close();
    await backend.close();
  });

  test('places new records by the layout', async () => {
    await resolver().create({ hash: 'new' }, { url: 'unscoped' });
    await resolver().create({ hash: 'new', contextId: 'a' }, { url: 'flat' });
    await resolver({ keyLayout: 'per-context' }).create({ hash: 'new', contextId: 'b' }, { url: 'own key' });
    expect(await stored('FileStoreMap', 'new')).toEqual({ url: 'unscoped' });
    expect(await stored('FileStoreMap', 'new:ctx:a')).toEqual({ url: 'flat' });
    expect(await stored('FileStoreMap:ctx:b', 'new')).toEqual({ url: 'own key' });
    expect(await resolver().create({ hash: 'new' }, { url: 'second' })).toBe(false);
  });

  test.each(['flat', 'per-context'])('with the %s layout, reads both and updates where it found', async (keyLayout) => {
    const records = resolver({ keyLayout });
    await plant('FileStoreMap', `${keyLayout}:ctx:a`, { url: 'a' });
    await plant('FileStoreMap:ctx:b', keyLayout, { url: 'b' });
    for (const contextId of ['a', 'b']) {
      await records.update(await records.find({ hash: keyLayout, contextId }), (record) => ({ ...record, seen: true }));
    }
    expect(await stored('FileStoreMap', `${keyLayout}:ctx:a`)).toEqual({ url: 'a', seen: true });
    expect(await stored('FileStoreMap:ctx:b', keyLayout)).toEqual({ url: 'b', seen: true });
    expect([await stored('FileStoreMap:ctx:a', keyLayout), await stored('FileStoreMap', `${keyLayout}:ctx:b`)]).toEqual(
      [null, null],
    );
    expect(await records.find({ hash: keyLayout })).toBeUndefined();
  });

  test('falls back to the unscoped record only for reads, and only when allowed', async () => {
    await plant('FileStoreMap', 'shared', { url: 'shared' });
    const id = { hash: 'shared', contextId: 'a' };
    expect(await resolver().find(id)).toMatchObject({ id: { hash: 'shared' }, record: { url: 'shared' } });
    expect(await resolver({ contextFallback: false }).find(id)).toBeUndefined();
    expect([await resolver().findOwn(id), await resolver().findEveryOwn(id)]).toEqual([undefined, []]);
  });

  test('moves a legacy key once, however many read it at the same moment', async () => {
    await plant('FileStoreMap', 'old:box', { url: 'old', tags: [] });
    const found = await Promise.all(
      Array.from({ length: 10 }, (_, n) => resolver().find({ hash: 'old', contextId: n % 2 ? 'a' : undefined })),
    );
    expect(found.map(({ record }) => record)).toEqual(Array(10).fill({ url: 'old', tags: [] }));
    expect([await stored('FileStoreMap', 'old'), await stored('FileStoreMap', 'old:box')]).toEqual([
      { url: 'old', tags: [] },
      null,
    ]);
  });

  test('prefers the unscoped record to a legacy one, and shows a delete both', async () => {
    await plant('FileStoreMap', 'both', { url: 'current' });
    await plant('FileStoreMap', 'both:box', { url: 'legacy' });
    expect((await resolver().find({ hash: 'both' })).record.url).toBe('current');
    expect((await resolver().findEveryOwn({ hash: 'both' })).map(({ record }) => record.url)).toEqual([
      'current',
      'legacy',
    ]);
  });

  test("merges concurrent writers without losing a field or bending Cortex's values", async () => {
    const cortex = {
      url: 'u',
      tags: [],
      inCollection: ['*'],
      notes: null,
      extra: {},
      size: 2 ** 53 - 1,
      text: 'é/\u2028',
    };
    await plant('FileStoreMap', 'busy', cortex);
    const found = await resolver().find({ hash: 'busy' });
    const names = Array.from({ length: 20 }, (_, n) => `field${n}`);
    await Promise.all(names.map((name) => resolver().update(found, (record) => ({ ...record, [name]: true }))));
    expect(await stored('FileStoreMap', 'busy')).toEqual({
      ...cortex,
      ...Object.fromEntries(names.map((name) => [name, true])),
    });
  });

  test('never revives a record that was removed under an update', async () => {
    await plant('FileStoreMap', 'gone', { url: 'u' });
    const found = await resolver().find({ hash: 'gone' });
    await resolver().remove(found);
    expect(await resolver().update(found, (record) => ({ ...record, timestamp: 'now' }))).toBeUndefined();
    expect(await stored('FileStoreMap', 'gone')).toBeNull();
  });

  test('reads a damaged record as one without a file', async () => {
    await state.swapField('FileStoreMap', 'damaged', undefined, '{not json');
    expect((await resolver().find({ hash: 'damaged' })).record).toEqual({ url: '' });
  });

  test('expires values, and swaps one only from the expected value', async () => {
    expect(await state.swapValue('v', undefined, 'one', 60_000)).toBe(true);
    expect([
      await state.swapValue('v', undefined, 'two', 60_000),
      await state.swapValue('v', 'other', undefined, 0),
    ]).toEqual([false, false]);
    await state.setValue('brief', 'x', 20);
    await sleep(40);
    await state.sweep?.();
    expect([await state.getValue('v'), await state.getValue('brief')]).toEqual(['one', undefined]);
  });

  test('keeps members in order of score', async () => {
    for (const [member, score] of [
      ['c', 30],
      ['a', 50],
      ['b', 20],
      ['a', 10],
      ['long'.repeat(900), 40],
    ])
      await state.setScore('z', member, score);
    expect([await state.membersUpTo('z', 30, 10), await state.membersUpTo('z', 30, 1)]).toEqual([
      ['a', 'b', 'c'],
      ['a'],
    ]);
    await state.removeMember('z', 'b');
    expect([await state.countFrom('z', 0), await state.countFrom('z', 30), await state.countFrom('other', 0)]).toEqual([
      3, 2, 0,
    ]);
  });

  test('counts events in a window, and forgets old ones', async () => {
    const counters = createSharedCounters(state);
    for (const at of [100, 100, 900]) await counters.recordEvent('errors', at, 1000);
    expect([await counters.countEvents('errors', 0), await counters.countEvents('errors', 500)]).toEqual([3, 1]);
    await counters.recordEvent('errors', 1500, 1000);
    expect(await counters.countEvents('errors', 0)).toBe(2);
  });

  test('lets one holder of a lock in at a time, across instances', async () => {
    const instances = [new Locks(state), new Locks(state)];
    let inside = 0;
    const enter = async () => {
      const alone = ++inside === 1;
      await sleep(2);
      inside--;
      return alone;
    };
    expect(await Promise.all(Array.from({ length: 10 }, (_, n) => instances[n % 2].hold(['x'], enter)))).toEqual(
      Array(10).fill(true),
    );
    expect(await instances[0].hold(['x'], () => instances[1].ifFree(['x'], enter))).toBeUndefined();
  });

  test('publishes progress that never falls and ends at 1', async () => {
    const listener = await listenToProgress(backend.redis);
    const progress = new Progress(state, 'r');
    progress.advance(3, 4);
    progress.advance(1, 4);
    progress.finish();
    await eventually(() => listener.on('requestProgress:r').length === 2);
    expect(listener.on('requestProgress:r')).toMatchObject([
      { requestId: 'r', progress: 0.75, completedCount: 3, totalCount: 4, data: null },
      { requestId: 'r', progress: 1, completedCount: 4, totalCount: 4 },
    ]);
    listener.close();
  });

  test('keeps records over a restart', async () => {
    await resolver().create({ hash: 'lasting' }, { url: 'u' });
    await state.close();
    state = backend.open();
    expect((await resolver().find({ hash: 'lasting' })).record).toEqual({ url: 'u' });
  });
}

describe('the embedded store', () => {
  stateSuite(async () => {
    const dir = await makeTempDir();
    return { open: () => new EmbeddedStore(dir), close: () => removeDir(dir) };
  });
});

describeWithRedis('Redis', () => {
  stateSuite(async () => {
    const redis = await startRedis();
    return {
      redis,
      open: () => new RedisStore(loadConfig({ REDIS_CONNECTION_STRING: redis.url }).redis),
      close: redis.close,
    };
  });
});

test('no two ids share a slot, however they are spelled', () => {
  const spelling = fc
    .array(fc.constantFrom('a', ':', 'ctx', ':ctx', ':ctx:', ':box', 'box'), { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join(''));
  const ids = fc.sample(fc.record({ hash: spelling, contextId: fc.option(spelling, { nil: undefined }) }), {
    seed: 1,
    numRuns: 20_000,
  });
  const owners = new Map();
  const clashes = [];
  for (const id of ids) {
    const slots = [...ownSlots(id, SETTINGS), ...(id.contextId ? [] : [legacySlot(id.hash, SETTINGS)])];
    for (const slot of slots.map((each) => JSON.stringify(each))) {
      if ((owners.get(slot) ?? JSON.stringify(id)) !== JSON.stringify(id)) clashes.push([id, owners.get(slot)]);
      owners.set(slot, JSON.stringify(id));
    }
  }
  expect(clashes).toEqual([]);
});
