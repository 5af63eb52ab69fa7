import { eventually, form, startOrigin, statusOf } from '../support/client.js';
import { ended, heldUrl, jobAt } from '../support/holds.js';
import { connectRedis } from '../support/progress.js';
import { docxOf } from '../support/samples.js';
import { describeWithRedis, onBothStacks, startCloud, startService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

const list = (service, query) => service.call('GET', '/api/files', { query });
const erase = (service, contextId) => service.call('DELETE', '/api/files', { query: { contextId } });

onBothStacks((service) => {
  test('an erase takes everything of one context, and nothing of another', async () => {
    const fill = async (contextId) => {
      const mine = { contextId };
      await service.upload('old.txt', 'Old.', { hash: 'h', ...mine });
      await service.upload('a.docx', docxOf('New.'), { hash: 'h', ...mine });
      await service.setRetention('h', 'permanent', mine);
      await service.call('GET', '/api/markitdown', { query: { hash: 'h', ...mine } });
      await service.upload('no-hash.docx', docxOf('Loose.'), mine);
      await service.upload('cleared.txt', 'Cleared.', { hash: 'cleared', ...mine });
      await service.process({ clearHash: true, hash: 'cleared', ...mine });
      const remote = origin.serve('/remote.txt', 'Remote.');
      await service.process({ fetch: `${remote}?sig=x`, ...mine });
      await service.process({ fetch: remote, save: true, ...mine });
      await service.call('POST', '/v1/files/b', { body: form([['b.txt', 'Bucket.']], mine) });
      await service.call('GET', '/v1/files/b', { query: mine });
      const ticket = (await service.call('POST', '/api/uploads', { json: { filename: 'unfinished.txt', ...mine } }))
        .body;
      await fetch(ticket.uploadUrl, { method: 'PUT', headers: ticket.headers, body: 'Unfinished.' });
      return (await ended(service, await service.markdown('j.txt', 'Job.', { async: true, ...mine }))).id;
    };
    const everything = async () => [await service.namesIn(), await service.namesIn(undefined, service.services.mirror)];
    const theirJob = await fill('stays');
    const before = await eventually(
      async () => !(await service.namesIn('~jobs')).some((name) => name.endsWith('-input')) && everything(),
    );
    const myJob = await fill('leaves');
    const held = heldUrl(origin, '/running');
    const running = await service.process({ uri: held.url, requestId: 'r', contextId: 'leaves', async: true });
    await eventually(() => held.open.size > 0);

    expect((await erase(service, 'leaves')).body).toEqual({ deleted: 6 });
    expect(await everything()).toEqual(before);
    expect([(await jobAt(service, myJob)).status, (await jobAt(service, theirJob)).status]).toEqual([404, 200]);
    await eventually(() => held.open.size === 0);
    expect([(await jobAt(service, running.body.id)).body.state, await service.recordOf('h', 'leaves')]).toEqual([
      'cancelled',
      undefined,
    ]);
    expect([
      (await erase(service, 'leaves')).body,
      (await list(service, { contextId: 'stays' })).body.files.length,
    ]).toEqual([{ deleted: 0 }, 2]);
  });

  test("a list gives one context's records a page at a time, and looks at no store whole", async () => {
    const hashes = ['a', 'b', 'c:ctx:d', 'é', 'z'];
    for (const hash of hashes) await service.upload(`${hash[0]}.csv`, 'x,y\n1,2', { hash, contextId: 'lister' });
    await Promise.all([
      service.upload('a.txt', 'x', { hash: 'shared' }),
      service.setRetention('b', 'permanent', { contextId: 'lister' }),
    ]);
    await service.checkHash('shared', { contextId: 'lister' });
    service.services.primary.list = () => Promise.reject(new Error('a list must not list the store'));
    const pages = [];
    do pages.push((await list(service, { contextId: 'lister', limit: 2, cursor: pages.at(-1)?.cursor })).body);
    while (pages.at(-1).cursor);
    delete service.services.primary.list;
    expect(pages.map(({ files }) => files.map(({ hash }) => hash))).toEqual([['a', 'b'], ['c:ctx:d', 'z'], ['é']]);
    const common = { mimeType: 'text/csv', timestamp: expect.any(String) };
    expect(pages[0].files).toEqual([
      { hash: 'a', filename: 'a.csv', permanent: false, expiresAt: expect.stringMatching(/^\d{4}-.*Z$/), ...common },
      { hash: 'b', filename: 'b.csv', permanent: true, expiresAt: null, ...common },
    ]);
    expect(Object.keys((await list(service, { contextId: 'lister', limit: 5 })).body)).toEqual(['files']);
  });

  test('both need a context, and a list a sound limit and cursor', async () => {
    const replies = [
      await list(service, {}),
      await erase(service),
      await list(service, { contextId: 'c', limit: 0 }),
      await list(service, { contextId: 'c', cursor: '?' }),
    ];
    expect(replies.map(({ status, text }) => `${status} ${text.split(' ')[2]}`)).toEqual([
      '400 contextId',
      '400 contextId',
      '400 limit',
      '400 cursor',
    ]);
  });
});

describeWithRedis("on Cortex's Redis, with no layout set", () => {
  let cloud, cortex;
  beforeAll(async () => (cortex = await connectRedis((cloud = await startCloud()).redis)));
  afterAll(() => (cortex.destroy(), cloud.close()));

  async function keyOfNewRecord(service, hash) {
    await service.upload('a.txt', 'x', { hash, contextId: 'user' });
    return (await cortex.hExists('FileStoreMap:ctx:user', hash))
      ? 'per-context'
      : (await cortex.hExists('FileStoreMap', `${hash}:ctx:user`)) && 'flat';
  }

  test("new records follow Cortex's own, unless a layout is set, and list and erase reach both", async () => {
    const early = await startService(cloud.env);
    expect(await keyOfNewRecord(early, 'first')).toBe('flat');
    const { url } = (await early.upload('theirs.txt', 'Theirs.')).body;
    await cortex.hSet('FileStoreMap:ctx:someone', 'theirs', JSON.stringify({ url, displayFilename: 'theirs.txt' }));
    const [late, pinned] = await Promise.all([
      startService(cloud.env),
      startService({ ...cloud.env, REDIS_KEY_LAYOUT: 'flat' }),
    ]);
    const keys = [
      await keyOfNewRecord(early, 'second'),
      await keyOfNewRecord(late, 'third'),
      await keyOfNewRecord(pinned, 'fourth'),
    ];
    expect(keys).toEqual(['per-context', 'per-context', 'flat']);

    expect((await list(late, { contextId: 'someone' })).body.files).toMatchObject([
      { hash: 'theirs', mimeType: 'text/plain', permanent: false },
    ]);
    expect([(await erase(late, 'user')).body, (await erase(late, 'someone')).body, await statusOf(url)]).toEqual([
      { deleted: 4 },
      { deleted: 1 },
      404,
    ]);
    expect([await cortex.keys('FileStoreMap*'), await cortex.keys('FileHandler:c[lo]*')]).toEqual([[], []]);
    await Promise.all([early, late, pinned].map((service) => service.close()));
  });
});
