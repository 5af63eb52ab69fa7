// One caller cannot take the service from the others, or keep it working or running for nobody.
import { once } from 'node:events';
import { connect } from 'node:net';
import { jest } from '@jest/globals';
import { JOB_LIMITS, TIMEOUTS } from '#lib/limits.js';
import { eventually, form, parseEvents, startOrigin } from '../support/client.js';
import { ended, heldUrl, holdConversion, jobAt } from '../support/holds.js';
import { DAY, describeWithRedis, onBothStacks, startService, useService } from '../support/service.js';
import { docxOf } from '../support/samples.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());
afterEach(() => jest.restoreAllMocks());

onBothStacks((service) => {
  const queue = (uri, contextId) => service.process({ uri, requestId: 'r', contextId, async: true });

  test("slow downloads hold up only their own context's further jobs, and only past its share", async () => {
    const [slow, quick] = [heldUrl(origin, '/slow'), origin.serve('/quick.txt', 'Quick.')];
    const waiting = [await queue(slow.url, 'greedy'), await queue(slow.url, 'greedy')];
    await eventually(() => slow.open.size === 2);
    expect((await ended(service, await queue(quick, 'greedy'))).result).toEqual(['Quick.']);

    while (waiting.length < JOB_LIMITS.runningPerContext + 2) waiting.push(await queue(slow.url, 'greedy'));
    await eventually(() => slow.open.size === JOB_LIMITS.runningPerContext);
    for (const contextId of ['other', undefined])
      expect((await ended(service, await queue(quick, contextId))).result).toEqual(['Quick.']);
    expect(slow.open.size).toBe(JOB_LIMITS.runningPerContext);

    jest.replaceProperty(JOB_LIMITS, 'queuedPerContext', waiting.length);
    const [refused, accepted] = [await queue(quick, 'greedy'), await queue(quick, 'other')];
    expect([refused.status, refused.headers.has('retry-after'), accepted.status]).toEqual([503, true, 202]);
    origin.serve('/slow', 'Late.');
    slow.release('Late.');
    for (const job of waiting) expect(await ended(service, job)).toMatchObject({ attempts: 1, result: ['Late.'] });
    expect((await queue(quick, 'greedy')).status).toBe(202);
  });
});

describe('when its caller hangs up', () => {
  const service = useService();
  const leaving = (method, path, init) => {
    const leave = new AbortController();
    service.call(method, path, { ...init, signal: leave.signal }).catch(() => {});
    return () => leave.abort();
  };

  test.each([
    ['fetch', '/api/process', (url) => ({ fetch: url })],
    ['fetch with save', '/api/process', (url) => ({ fetch: url, save: true })],
    ['process', '/api/process', (uri) => ({ uri, requestId: 'r' })],
    ['Markdown', '/api/markitdown', (uri) => ({ uri })],
  ])('%s stops its download', async (_name, path, queryFor) => {
    const held = heldUrl(origin, '/dropped');
    const leave = leaving('GET', path, { query: queryFor(held.url) });
    await eventually(() => held.open.size === 1);
    leave();
    await eventually(() => held.open.size === 0, 10_000);
    expect(await service.namesIn()).toEqual([]);
  });

  test.each([
    ['an extract', () => leaving('GET', '/api/markitdown', { query: { hash: 'h' } })],
    ["a bucket's read", () => leaving('GET', '/v1/files/b')],
    [
      'a chat request',
      () => leaving('POST', '/v1/chat/expand', { json: { messages: [{ content: [{ bucket_id: 'b' }] }] } }),
    ],
  ])('%s stops its conversion', async (_name, start) => {
    await service.upload('a.txt', 'x', { hash: 'h' });
    await service.call('POST', '/v1/files/b', { body: form([['a.docx', docxOf('x')]]) });
    const hold = holdConversion(service);
    const leave = start();
    const [, , { signal }] = await hold.reached;
    leave();
    expect((await eventually(() => signal.reason)).code).toBe('cancelled');
  });
});

test("a server stops although someone is watching a job's events, and tells the watcher", async () => {
  const [service, held] = [await startService(), heldUrl(origin, '/watched')];
  const { body } = await service.process({ uri: held.url, requestId: 'r', async: true });
  const events = await fetch(`${body.location}/events`);
  // Neither may a connection that a browser has opened ahead of need keep it waiting.
  await once(connect(new URL(service.url).port, '127.0.0.1'), 'connect');
  await service.close();
  expect(parseEvents(await events.text()).at(-1).error.code).toBe('busy');
});

describeWithRedis('a Redis failover that outlasts a lock', () => {
  const service = useService('cloud');

  test('does not make a running job start again', async () => {
    jest.replaceProperty(TIMEOUTS, 'lockMs', 1000);
    const [through, during] = [heldUrl(origin, '/through'), heldUrl(origin, '/during')];
    const jobs = [
      await service.process({ fetch: through.url, async: true }),
      await service.process({ fetch: during.url, async: true }),
    ];
    await eventually(() => through.open.size + during.open.size === 2);
    await service.cloud.redis.stop();
    during.release('Stored once Redis is back.');
    await new Promise((resolve) => setTimeout(resolve, 2 * TIMEOUTS.lockMs));
    await service.cloud.redis.start();
    expect(await ended(service, jobs[1])).toMatchObject({ state: 'succeeded', attempts: 1 });
    await new Promise((resolve) => setTimeout(resolve, TIMEOUTS.lockMs));
    expect((await jobAt(service, jobs[0].body.id)).body.state).toBe('running');
    through.release('Through.');
    expect(await ended(service, jobs[0])).toMatchObject({ state: 'succeeded', attempts: 1 });
    expect(origin.hits.filter((hit) => /through|during/.test(hit))).toHaveLength(2);
  });

  test('and one passing fault of GCS fails nothing', async () => {
    const { gcs } = service.cloud;
    const once = async (status, call) => (await gcs.failWith(status, 1), call());
    const { body } = await once(503, () => service.upload('a.txt', 'x', { hash: 'flaky' }));
    const replies = [
      await once(429, () => service.setRetention('flaky', 'permanent')),
      await once(500, () => service.call('GET', '/health')),
      await once(503, () => service.delete({ hash: 'flaky' })),
    ];
    expect([body.gcs, ...replies.map((reply) => reply.body.warnings ?? reply.status)]).toEqual([
      expect.any(String),
      200,
      200,
      200,
    ]);
    service.advanceClock(31 * DAY);
    expect(await once(503, service.cleanup)).toMatchObject({ failed: 0 });
  });

  test('and an upload without a hash gets its mirror copy once GCS is back', async () => {
    await service.cloud.gcs.failWith(500);
    const { body } = await service.upload('a.txt', 'x').finally(() => service.cloud.gcs.failWith());
    expect(body.gcs).toBeUndefined();
    await eventually(() => service.services.mirror.exists(service.nameOf(body.url)));
  });
});
