import { createClient, download, eventually, parseEvents, startOrigin, statusOf } from '../support/client.js';
import { ended, heldUrl, jobAt } from '../support/holds.js';
import { endProcess, makeTempDir, removeDir, spawnService } from '../support/processes.js';
import { docxOf, encryptedWorkbook, recordingOf } from '../support/samples.js';
import { DAY, describeWithRedis, HOUR, onBothStacks, startCloud, startService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

onBothStacks((service) => {
  test('Prefer: respond-async gives 202 and a Location, and then the same result as the direct call', async () => {
    const query = { uri: origin.serve('/a.docx', docxOf('Words.')), requestId: 'r' };
    const accepted = await service.call('GET', '/api/CortexFileHandler', {
      query,
      headers: { prefer: 'wait=5, respond-async' },
    });
    expect([accepted.status, accepted.headers.get('location')]).toEqual([
      202,
      `${service.url}/api/jobs/${accepted.body.id}`,
    ]);
    expect(await ended(service, accepted)).toMatchObject({
      state: 'succeeded',
      progress: 1,
      attempts: 1,
      result: (await service.process(query)).body,
    });
  });

  test('runs a fetch and a posted Markdown call, and keeps neither the file nor the password', async () => {
    const fetched = await ended(
      service,
      await service.process({ fetch: origin.serve('/f.txt', 'Fetched.'), async: true }),
    );
    expect((await download(fetched.result.url)).text).toBe('Fetched.');
    const job = await ended(
      service,
      await service.markdown('a.docx', docxOf('Posted.'), { async: true, password: 's3cret' }),
    );
    expect(job.result).toEqual((await service.markdown('a.docx', docxOf('Posted.'))).body);
    await eventually(async () => !(await service.namesIn('~jobs')).some((name) => name.endsWith('-input')));
    expect(JSON.stringify(await service.services.jobs.get(job.id))).not.toContain('s3cret');
  });

  test('refuses bad parameters at once, and knows no made-up job', async () => {
    expect((await service.process({ uri: 'nonsense', requestId: 'r', async: true })).status).toBe(400);
    for (const [method, path] of [
      ['GET', 'x'],
      ['DELETE', 'x'],
      ['GET', 'x/events'],
    ]) {
      expect((await service.call(method, `/api/jobs/${path}`)).status).toBe(404);
    }
  });

  test('streams its states as events, the last with the result', async () => {
    const held = heldUrl(origin, '/events');
    const { body } = await service.process({ uri: held.url, requestId: 'r', async: true });
    await eventually(() => held.open.size > 0);
    let text = '';
    for await (const piece of (await fetch(`${body.location}/events`)).body.pipeThrough(new TextDecoderStream())) {
      if ((text += piece).includes('"running"')) held.release('Done.');
    }
    const events = parseEvents(text);
    expect([events[0].state, events.at(-1)]).toMatchObject([
      'running',
      { state: 'succeeded', progress: 1, result: ['Done.'] },
    ]);
  });

  test('really stops when cancelled', async () => {
    const held = heldUrl(origin, '/cancel');
    const { body } = await service.process({ uri: held.url, requestId: 'r', async: true });
    await eventually(() => held.open.size > 0);
    expect((await service.call('DELETE', body.location)).body.state).toBe('cancelled');
    await eventually(() => held.open.size === 0, 10_000);
    expect((await jobAt(service, body.id)).body).toMatchObject({ state: 'cancelled', attempts: 1 });
  });

  test('retries a passing failure after a pause, but not a bad file or a dead link', async () => {
    const times = [];
    const flaky = origin.serve('/flaky', (_request, response) =>
      response.writeHead(times.push(Date.now()) === 1 ? 503 : 200).end('Second time.'),
    );
    const uris = [flaky, origin.serve('/locked', encryptedWorkbook()), `${origin.url}/dead`];
    expect(
      await Promise.all(
        uris.map(async (uri) => ended(service, await service.process({ uri, requestId: 'r', async: true }))),
      ),
    ).toMatchObject([
      { state: 'succeeded', attempts: 2, result: ['Second time.'] },
      { state: 'failed', attempts: 1, error: { code: 'document_encrypted' } },
      { state: 'failed', attempts: 1, error: { code: 'url_unreachable' } },
    ]);
    expect(times[1] - times[0]).toBeGreaterThan(1000);
  });

  test('with save=true removes the original once the result is safe', async () => {
    const { url } = (await service.upload('a.txt', 'Original.')).body;
    const job = await ended(service, await service.process({ uri: url, save: true, requestId: 'r', async: true }));
    expect((await download(job.result.url)).text).toBe('Original.');
    await eventually(async () => (await statusOf(url)) === 404);
  });

  test('keeps its result, with working links, for a day and no longer', async () => {
    const uri = origin.serve('/a.wav', await recordingOf('.wav', { seconds: 1 }));
    const { id } = await ended(service, await service.process({ uri, requestId: 'late', async: true }));
    service.advanceClock(20 * HOUR);
    await service.cleanup();
    expect(await statusOf((await jobAt(service, id)).body.result[0].shortLivedUrl)).toBe(200);
    service.advanceClock(DAY);
    await service.cleanup();
    expect([
      (await service.call('GET', `/api/jobs/${id}`)).status,
      await service.namesIn('~jobs'),
      await service.namesIn('late'),
    ]).toEqual([404, [], []]);
  });
});

test('a job that is running when the server stops is finished after the restart', async () => {
  const DATA_DIR = await makeTempDir();
  const held = heldUrl(origin, '/restart');
  const before = await startService({ DATA_DIR });
  const accepted = await before.process({ uri: held.url, requestId: 'r', async: true });
  await eventually(() => held.open.size > 0);
  await before.close();
  origin.serve('/restart', 'After.');
  const after = await startService({ DATA_DIR });
  expect(await ended(after, accepted)).toMatchObject({ state: 'succeeded', attempts: 1, result: ['After.'] });
  await after.close();
  await removeDir(DATA_DIR);
});

describeWithRedis('two instances on one Storage Queue', () => {
  let cloud, dir;
  beforeAll(async () => ([cloud, dir] = await Promise.all([startCloud(), makeTempDir()])));
  afterAll(() => Promise.all([cloud.close(), removeDir(dir)]));

  test('share the work, and run each job once', async () => {
    const instances = await Promise.all([1, 2].map(() => startService(cloud.env)));
    const held = heldUrl(origin, '/shared');
    const accepted = await Promise.all(
      [1, 2, 3, 4].map(() => instances[0].process({ uri: held.url, requestId: 'r', async: true })),
    );
    await eventually(() => held.open.size === 4);
    held.release('Shared.');
    expect(await Promise.all(accepted.map((reply) => ended(instances[1], reply)))).toMatchObject(
      Array(4).fill({ state: 'succeeded', attempts: 1 }),
    );
    await Promise.all(instances.map((instance) => instance.close()));
  });

  test('pick up the job of a killed worker, and leave no duplicate chunks', async () => {
    const doomed = await spawnService({ ...cloud.env, TMPDIR: dir, FETCH_ALLOW_HOSTS: '127.0.0.1' });
    const uri = origin.serve('/long.wav', await recordingOf('.wav', { seconds: 40 }));
    const client = createClient(doomed.url);
    const accepted = await client.process({ uri, requestId: 'killed', chunkSeconds: 1, async: true });
    await eventually(async () => (await jobAt(client, accepted.body.id)).body.progress > 0.05);
    await endProcess(doomed.child);
    const survivor = await startService(cloud.env);
    expect((await survivor.namesIn('killed')).length).toBeGreaterThan(0);
    const job = await ended(survivor, accepted);
    const names = job.result.map((chunk) => survivor.nameOf(chunk.uri)).sort();
    expect([job.attempts, names.length]).toEqual([2, 40]);
    expect([await survivor.namesIn('killed'), await survivor.namesIn('killed', survivor.services.mirror)]).toEqual([
      names,
      names,
    ]);
    await survivor.close();
  }, 120_000);
});
