// A store that is full refuses new files with its own error, goes on with reads and deletes, and recovers.
import { spawnSync } from 'node:child_process';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createClient, download, startOrigin } from '../support/client.js';
import { endProcess, makeTempDir, removeDir, spawnUntil } from '../support/processes.js';
import { connectRedis } from '../support/progress.js';
import { opaqueBytes, recordingOf } from '../support/samples.js';
import { DAY, describeWithRedis, useService } from '../support/service.js';

const CLI = fileURLToPath(new URL('../../dist/functions/cli.js', import.meta.url));
const outcome = ({ status, headers }) => `${status} ${headers.get('x-error-code')}`;
const FULL = '507 storage_full';

/** A mount in a namespace of its own is seen by no other process, and goes when its own ends. */
const UNSHARE = [['--mount'], ['--mount', '--map-root-user']].find(
  (flags) => spawnSync('unshare', [...flags, 'true']).status === 0,
);
if (!UNSHARE)
  process.stderr.write('SKIPPED: the tests of a full disk need `unshare` and the right to mount a tmpfs.\n');

(UNSHARE ? describe : describe.skip)('on a disk of 20 MB', () => {
  let root, running;
  beforeEach(async () => (root = await makeTempDir()));
  afterEach(() => endProcess(running).then(() => removeDir(root)));

  /** `disk` leads into the small disk from outside its namespace. */
  async function serveWithSmall(setting) {
    const small = join(root, 'small');
    const env = {
      PATH: process.env.PATH,
      PORT: '0',
      FETCH_ALLOW_HOSTS: '127.0.0.1',
      DATA_DIR: join(root, 'data'),
      TMPDIR: root,
      [setting]: small,
    };
    const script = 'mkdir "$1" && mount -t tmpfs -o size=20m tmpfs "$1" && exec "$2" "$3" serve';
    const { child, match } = await spawnUntil(
      'unshare',
      [...UNSHARE, 'sh', '-c', script, 'sh', small, process.execPath, CLI],
      /Listening on (http\S+)\s/,
      { cwd: root, env },
    );
    running = child;
    return { ...createClient(match[1]), disk: `/proc/${child.pid}/root${small}` };
  }

  const fillUp = (disk) =>
    expect(writeFile(join(disk, 'filler'), Buffer.alloc(21 * 2 ** 20))).rejects.toMatchObject({ code: 'ENOSPC' });

  test('uploads fill the data folder, nothing acknowledged is lost, and a delete makes room', async () => {
    const service = await serveWithSmall('DATA_DIR');
    const upload = (n) => service.upload('a.bin', opaqueBytes(4 * 2 ** 20, n + 1), { hash: `h${n}` });
    const stored = [];
    let reply;
    while ((reply = await upload(stored.length)).status === 200) stored.push(reply.body);
    const health = await service.call('GET', '/health');
    expect([outcome(reply), reply.text, outcome(health)]).toEqual([
      FULL,
      expect.stringMatching(/disk .* is full/),
      '503 storage_full',
    ]);
    expect(health.body.stores.primary).toEqual({ kind: 'local', ok: false, full: true });
    for (const [n, { hash }] of stored.entries())
      expect(
        (await download((await service.checkHash(hash)).body.url)).bytes.equals(opaqueBytes(4 * 2 ** 20, n + 1)),
      ).toBe(true);
    for (const hash of ['h0', 'h1']) expect((await service.delete({ hash })).status).toBe(200);
    expect([(await service.call('GET', '/health')).status, (await upload(0)).status]).toEqual([200, 200]);
  });

  test('something else takes the last byte, and the service lives, reads and deletes', async () => {
    const service = await serveWithSmall('DATA_DIR');
    // Long hashes make each delete and each check write more than the database has spare.
    const hashes = Array.from({ length: 12 }, (_, n) => `${n}`.padEnd(1000, 'h'));
    for (const hash of hashes) await service.upload('a.txt', 'Kept.', { hash });
    await fillUp(service.disk);
    const refused = [
      await service.upload('b.txt', 'x'),
      await service.process({ fetch: 'http://127.0.0.1/', async: true }),
    ];
    expect(refused.map(outcome)).toEqual([FULL, FULL]);
    for (let n = 0; n < 40; n++)
      expect((await service.checkHash(hashes[n % 12], { contextId: `${n}`.padEnd(500, 'c') })).status).toBe(200);
    for (const hash of hashes.slice(1)) expect((await service.delete({ hash })).status).toBe(200);
    const doctor = spawnSync(process.execPath, [CLI, 'doctor', '--data-dir', service.disk], {
      cwd: root,
      env: { PATH: process.env.PATH },
    });
    expect([doctor.status, `${doctor.stdout}${doctor.stderr}`]).toEqual([1, expect.stringContaining('is full')]);
    await rm(join(service.disk, 'filler'));
    expect((await download((await service.checkHash(hashes[0])).body.url)).text).toBe('Kept.');
    expect([(await service.call('GET', '/health')).status, (await service.upload('b.txt', 'x')).status]).toEqual([
      200, 200,
    ]);
  });

  test('a split that fills the temp disk says so', async () => {
    const [service, origin] = [await serveWithSmall('TMPDIR'), await startOrigin()];
    const uri = origin.serve('/a.flac', await recordingOf('.flac', { seconds: 120, args: '-ar 8000 -ac 1' }));
    const split = () => service.process({ uri, requestId: 'r' });
    const bytes = (await download(uri)).bytes.length;
    await writeFile(join(service.disk, 'filler'), Buffer.alloc(20 * 2 ** 20 - bytes - 2 ** 17));
    const [refused, health] = [await split(), await service.call('GET', '/health')];
    expect([outcome(refused), refused.text, health.body.stores.temp?.full]).toEqual([
      FULL,
      expect.stringMatching(/disk.* full/),
      true,
    ]);
    await rm(join(service.disk, 'filler'));
    expect((await split().finally(origin.close)).status).toBe(200);
  });
});

describeWithRedis('a full Redis', () => {
  const service = useService('cloud');

  test('refuses new files, and takes every kind of delete and the cleanup', async () => {
    for (const hash of ['read', 'byHash', 'byRequest', 'cleared', 'expired'])
      await service.upload('a.txt', 'x', { hash, requestId: hash });
    await service.upload('a.txt', 'x', { hash: 'erased', contextId: 'c' });
    const admin = await connectRedis(service.cloud.redis);
    await admin.configSet({ maxmemory: '1', 'maxmemory-policy': 'noeviction' });
    const [refused, health] = [
      await service.upload('a.txt', 'x', { hash: 'new' }),
      await service.call('GET', '/health'),
    ];
    expect([outcome(refused), refused.text, outcome(health), health.body.stores.records.full]).toEqual([
      FULL,
      expect.stringContaining('Redis is full'),
      '503 storage_full',
      true,
    ]);
    const replies = [
      await service.checkHash('read', { contextId: 'borrower' }),
      await service.delete({ hash: 'byHash' }),
      await service.delete({ requestId: 'byRequest' }),
      await service.process({ clearHash: true, hash: 'cleared' }),
      await service.call('DELETE', '/api/files?contextId=c'),
    ];
    service.advanceClock(31 * DAY);
    expect([replies.map(({ status }) => status), await service.cleanup()]).toMatchObject([
      Array(5).fill(200),
      { ran: true, failed: 0 },
    ]);
    expect([await service.namesIn(), await admin.exists('FileStoreMap')]).toEqual([[], 0]);
    await admin.configSet('maxmemory', '0').finally(() => admin.destroy());
    expect([(await service.call('GET', '/health')).status, (await service.upload('a.txt', 'x')).status]).toEqual([
      200, 200,
    ]);
  });
});
