import pLimit from 'p-limit';
import { startServer } from '#functions/server.js';
import { cleanup } from '#lib/operations/cleanup.js';
import { createContext } from '#lib/operations/context.js';
import { createClient } from '../tests/support/client.js';
import { medians, ok, report, seconds, withCloud, withTempDir } from './measure.js';

const DAY = 86_400_000;
const CALLS = 40;

/** The filler has records and expiry entries but no blobs: Azurite itself slows down with many, and Azure does not. */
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
      await services.records.create({ hash: `filler${index}` }, template);
      await services.expiry.schedule(
        { name: `filler/${index}`, owner: { hash: `filler${index}` } },
        Date.now() + 10_000 * DAY,
      );
    });
    const repeat = async (call) => {
      for (let index = 0; index < CALLS; index++) ok(await call(`hash${index}`));
    };
    const uploadSome = () => repeat((hash) => client.upload('a.txt', 'x', { hash }));
    await work({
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
        const [small, large] = (await medians(5, few[operation], many[operation])).map((time) => (1000 * time) / CALLS);
        report(
          `${operation} among 100,000 records, ${label}`,
          `${large.toFixed(1)} ms a file against ${small.toFixed(1)} ms`,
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
