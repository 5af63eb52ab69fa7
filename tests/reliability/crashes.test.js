import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { createClient, download, eventually, startOrigin } from '../support/client.js';
import { endProcess, freePort, makeTempDir, removeDir, spawnService } from '../support/processes.js';
import { docxOf, opaqueBytes } from '../support/samples.js';
import { DAY, describeWithRedis, startCloud, startService } from '../support/service.js';

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 3);
const CALLERS = 4;
const STEPS_A_ROUND = 200;

const stepArbitrary = fc.record({
  action: fc.constantFrom('upload', 'upload', 'upload', 'check', 'permanent', 'temporary', 'delete'),
  slot: fc.nat(3),
  size: fc.oneof(
    { weight: 30, arbitrary: fc.integer({ min: 1, max: 400_000 }) },
    { weight: 3, arbitrary: fc.constant('word') },
    { weight: 1, arbitrary: fc.constant(17 * 2 ** 20) },
  ),
});

/** One caller with hashes of its own. It remembers what was acknowledged, and what was under way at the kill. */
class Caller {
  acknowledged = new Map();
  /** For each hash, everything that was sent since its last delete, whether or not an answer came. */
  sent = new Map();
  completed = 0;

  constructor(client, index) {
    Object.assign(this, { client, index });
  }

  async take({ action, slot, size }) {
    const hash = `caller${this.index}-${slot}`;
    if (action === 'upload') {
      const bytes = size === 'word' ? docxOf(`Step ${this.completed}`) : opaqueBytes(size, this.completed);
      this.sent.set(hash, [...(this.sent.get(hash) ?? []), bytes]);
      const { status, body } = await this.client.upload('file', bytes, { hash });
      expect(status).toBe(200);
      this.acknowledged.set(hash, [...(this.acknowledged.get(hash) ?? []), { url: body.url, bytes }]);
    } else if (action === 'delete') {
      expect([200, 404]).toContain((await this.client.delete({ hash })).status);
      for (const known of [this.sent, this.acknowledged]) known.delete(hash);
    } else {
      const { status } = await (action === 'check'
        ? this.client.checkHash(hash)
        : this.client.setRetention(hash, action));
      expect(this.acknowledged.has(hash) ? [200] : [200, 404]).toContain(status);
    }
    this.completed++;
  }

  async workUntilKilled(steps, isKilled) {
    for (const step of steps) {
      try {
        await this.take(step);
      } catch (error) {
        if (!isKilled() || error.matcherResult) throw error;
        // An upload that got no answer is given up; anything else is asked again, as a real caller would.
        this.unanswered = step.action === 'upload' ? undefined : step;
        return;
      }
    }
  }

  async verify() {
    if (this.unanswered) await this.take(this.unanswered);
    this.unanswered = undefined;
    for (const { url, bytes } of [...this.acknowledged.values()].flat())
      expect((await download(url)).bytes.equals(bytes)).toBe(true);
    for (const [hash, versions] of this.sent) {
      const { status, body } = await this.client.checkHash(hash);
      if (status === 404 && !this.acknowledged.has(hash)) continue;
      const { bytes } = await download(body.url);
      const newest = versions.lastIndexOf(this.acknowledged.get(hash)?.at(-1).bytes);
      expect(versions.slice(Math.max(newest, 0)).some((version) => version.equals(bytes))).toBe(true);
    }
  }
}

async function survivesKills(stores) {
  const dir = await makeTempDir();
  const env = {
    ...stores,
    PORT: String(await freePort()),
    DATA_DIR: join(dir, 'data'),
    TMPDIR: join(dir, 'tmp'),
    LOG_LEVEL: 'silent',
  };
  await mkdir(env.TMPDIR);
  let service = await spawnService(env);
  const callers = Array.from({ length: CALLERS }, (_, index) => new Caller(createClient(service.url), index));
  const completed = () => callers.reduce((sum, caller) => sum + caller.completed, 0);
  try {
    for (const [round, [steps, pauseMs]] of fc
      .sample(fc.tuple(fc.integer({ min: 4, max: 30 }), fc.nat(40)), { seed: 1, numRuns: ROUNDS })
      .entries()) {
      let killed = false;
      const target = completed() + steps;
      const kill = async () => {
        await eventually(() => completed() >= target);
        await sleep(pauseMs);
        killed = true;
        await endProcess(service.child);
      };
      const stepsFor = ({ index }) =>
        fc.sample(fc.noBias(stepArbitrary), { seed: round * CALLERS + index, numRuns: STEPS_A_ROUND });
      await Promise.all([kill(), ...callers.map((caller) => caller.workUntilKilled(stepsFor(caller), () => killed))]);
      service = await spawnService(env);
      await Promise.all(callers.map((caller) => caller.verify()));
    }
    await Promise.all(
      callers.map(async (caller) => {
        for (const slot of [0, 1, 2, 3]) await caller.take({ action: 'delete', slot });
      }),
    );
    await endProcess(service.child, 'SIGTERM');

    // Whatever no caller knows of is a leftover.
    service = await startService(env);
    service.advanceClock(31 * DAY);
    expect(await service.cleanup()).toMatchObject({ ran: true, failed: 0 });
    expect([
      await service.namesIn(),
      await service.namesIn(undefined, service.services.mirror),
      await service.scratchEntries(),
    ]).toEqual([[], [], []]);
    for (const folder of ['incoming', 'meta'])
      expect(await readdir(join(env.DATA_DIR, folder)).catch(() => [])).toEqual([]);
  } finally {
    await service.close();
    await removeDir(dir);
  }
}

const TIMEOUT_MS = 60_000 + ROUNDS * 30_000;

test(
  `on local disk, ${ROUNDS} kills lose no acknowledged upload and leave nothing uncollected`,
  () => survivesKills({}),
  TIMEOUT_MS,
);

describeWithRedis('on Azurite, Redis and GCS', () => {
  test(
    `${ROUNDS} kills lose no acknowledged upload and leave nothing uncollected`,
    async () => {
      const cloud = await startCloud();
      await survivesKills(cloud.env).finally(cloud.close);
    },
    TIMEOUT_MS,
  );
});

test('SIGTERM lets a running request finish, takes no new one, and exits with 0', async () => {
  const [DATA_DIR, origin] = await Promise.all([makeTempDir(), startOrigin()]);
  const service = await spawnService({ DATA_DIR, FETCH_ALLOW_HOSTS: '127.0.0.1' });
  let release;
  const fetching = createClient(service.url).process({
    fetch: origin.serve('/slow', (_request, response) => (release = () => response.end(docxOf('Finished.')))),
  });
  await eventually(() => release);
  const exited = endProcess(service.child, 'SIGTERM');
  await eventually(() =>
    download(`${service.url}/health`).then(
      () => false,
      () => true,
    ),
  );
  release();
  expect((await fetching).body.converted.mimeType).toBe('text/markdown');
  await exited;
  expect(service.child.exitCode).toBe(0);
  await Promise.all([origin.close(), removeDir(DATA_DIR)]);
});
