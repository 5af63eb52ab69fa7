import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { reindex } from '#lib/files/reindex.js';
import { download, startOrigin } from '../support/client.js';
import { freePort, makeTempDir, removeDir } from '../support/processes.js';
import { connectRedis } from '../support/progress.js';
import { docxOf } from '../support/samples.js';
import { DAY, describeWithRedis, startCloud, startService } from '../support/service.js';

async function rebuildsAfter(env, loseRecords) {
  const origin = await startOrigin();
  const before = await startService(env);
  const remote = origin.serve('/remote.txt', 'Remote.');
  await before.upload('old.txt', 'Superseded.', { hash: 'kept', contextId: 'مستخدم' });
  before.advanceClock(1000);
  const kept = (
    await before.upload('会議.docx', docxOf('Kept.'), { hash: 'kept', contextId: 'مستخدم', requestId: 'r' })
  ).body;
  await before.setRetention('kept', 'permanent', { contextId: 'مستخدم' });
  const [expiring, fetched] = [
    (await before.upload('a.txt', 'Expiring.', { hash: 'expiring' })).body,
    (await before.process({ fetch: remote })).body,
  ];
  await before.upload('a.txt', 'No hash.');
  if (expiring.gcs) await before.services.primary.delete(before.nameOf(expiring.url));
  await Promise.all([before.close(), origin.close()]);
  await loseRecords();

  const after = await startService(env);
  try {
    expect((await after.checkHash('expiring')).status).toBe(404);
    expect(await after.run(reindex)).toEqual({ blobs: 6, rebuilt: 3, present: 0 });
    const { body } = await after.checkHash('kept', { contextId: 'مستخدم' });
    expect(body).toMatchObject({
      filename: '会議.docx',
      permanent: true,
      requestId: 'r',
      mimeType: kept.mimeType,
      contextId: 'مستخدم',
    });
    expect([after.nameOf(body.url), body.gcs, after.nameOf(body.converted.url)]).toEqual([
      after.nameOf(kept.url),
      kept.gcs,
      after.nameOf(kept.converted.url),
    ]);
    expect((await download((await after.checkHash('expiring')).body.url)).text).toBe('Expiring.');
    expect(after.nameOf((await after.process({ fetch: remote })).body.url)).toBe(after.nameOf(fetched.url));
    expect([(await after.checkHash('kept')).status, await after.run(reindex)]).toEqual([
      404,
      { blobs: 6, rebuilt: 0, present: 3 },
    ]);

    after.advanceClock(31 * DAY);
    await after.cleanup();
    expect(await after.namesIn()).toHaveLength(3);
    await after.delete({ hash: 'kept', contextId: 'مستخدم' });
    expect(await after.namesIn()).toEqual([]);
  } finally {
    await after.close();
  }
}

test('records and expiry are rebuilt after the embedded store is lost', async () => {
  const DATA_DIR = await makeTempDir();
  await rebuildsAfter({ DATA_DIR, PORT: String(await freePort()) }, () =>
    rm(join(DATA_DIR, 'records'), { recursive: true }),
  );
  await removeDir(DATA_DIR);
});

test('a permanent file that was uploaded again before the rebuild is permanent again, and can be deleted', async () => {
  const service = await startService();
  await service.upload('a.txt', 'Precious.', { hash: 'h' });
  await service.setRetention('h', 'permanent');
  const { records, index } = service.services;
  await records.remove(await records.find({ hash: 'h' }));
  await index.unclaim({ hash: 'h' }, await index.claimsOf({ hash: 'h' }));
  await service.upload('a.txt', 'Precious.', { hash: 'h' });
  await service.run(reindex);
  service.advanceClock(31 * DAY);
  await service.cleanup();
  const { body } = await service.checkHash('h');
  await service.delete({ hash: 'h' });
  expect([body.permanent, await service.namesIn()]).toEqual([true, []]);
  await service.close();
});

describeWithRedis('with Redis', () => {
  test('records and expiry are rebuilt after it is emptied, also for a file that only the mirror has', async () => {
    const cloud = await startCloud();
    const admin = await connectRedis(cloud.redis);
    await rebuildsAfter(cloud.env, () => admin.flushAll()).finally(() => (admin.destroy(), cloud.close()));
  });
});
