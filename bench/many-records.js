import pLimit from 'p-limit';
import { startServer } from '#functions/server.js';
import { cleanup } from '#lib/operations/cleanup.js';
import { createContext } from '#lib/operations/context.js';
import { createClient } from '../tests/support/client.js';
import { medians, ok, report, seconds, withCloud, withTempDir } from './measure.js';

const DAY = 86_400_000;
const CALLS = 40;
const CONTEXT_FILES = 100;

/** The filler has records and index entries but no blobs: Azurite itself slows down with many, and Azure does not. */
async function withRecords(count, stores, work) {
  await withTempDir(async (DATA_DIR) => {
    let offsetMs = 0;
    const server = await startServer({
      env: { ...stores, DATA_DIR, TMPDIR: DATA_DIR, PORT: '0', LOG_LEVEL: 'silent' },
      now: () => Date.now() + offsetMs,
    });
    const { services } = server;
    const client = createClient(server.url);
    const template = ok(await client.upload('a.txt', 'x', { hash: 'probe' })).body;
    ok(await client.setRetention('probe', 'permanent'));
    await pLimit(500).map(Array(count).keys(), async (index) => {
      const owner = { hash: `filler${index}`, contextId: `user${index % (count / CONTEXT_FILES)}` };
      await services.records.create(owner, template);
      await services.index.claim(owner, [{ name: `filler/${index}`, mirrorName: `filler/${index}` }], 'temporary');
      await services.expiry.schedule({ name: `filler/${index}`, owner }, Date.now() + 10_000 * DAY);
    });
    const repeat = async (call) => {
      for (let index = 0; index < CALLS; index++) ok(await call(`hash${index}`));
    };
    const uploadSome = () => repeat((hash) => client.upload('a.txt', 'x', { hash }));
    const fillContext = (contextId) =>
      pLimit(8).map(Array(CONTEXT_FILES).keys(), async (index) =>
        ok(await client.upload('a.txt', 'x', { hash: `own${index}`, contextId })),
      );
    const onContext = (method, contextId) => client.call(method, '/api/files', { query: { contextId } });
    await fillContext('listed');
    await work({
      'list of 100 files': () => seconds(() => repeat(() => onContext('GET', 'listed'))),
      'erase of 100 files': () =>
        fillContext('erased').then(() => seconds(async () => ok(await onContext('DELETE', 'erased')))),
      '`checkHash`': () => seconds(() => repeat(() => client.checkHash('probe'))),
      delete: () => uploadSome().then(() => seconds(() => repeat((hash) => client.delete({ hash })))),
      async cleanup() {
        await uploadSome();
        offsetMs += 31 * DAY;
        return seconds(() => cleanup(createContext(services, 'bench', () => {}, new AbortController().signal)));
      },
    }).finally(server.close);
  });
}

function compare(label, fewStores, manyStores) {
  return withRecords(1000, fewStores, (few) =>
    withRecords(100_000, manyStores, async (many) => {
      for (const operation of Object.keys(few)) {
        const [small, large] = (await medians(5, few[operation], many[operation])).map((time) => 1000 * time);
        report(
          `${operation} among 100,000 records, ${label}`,
          `${large.toFixed(0)} ms against ${small.toFixed(0)} ms`,
          large / small,
          'x',
          '<= 1.5',
        );
      }
    }),
  );
}

export default async () => {
  await compare('embedded', {}, {});
  await withCloud((few) => withCloud((many) => compare('Redis', few, many)));
};
