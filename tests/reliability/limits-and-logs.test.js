import { REQUEST_LIMITS } from '#lib/limits.js';
import { createLogger } from '#lib/logger.js';
import { eventually, startOrigin } from '../support/client.js';
import { encryptedWorkbook, opaqueBytes } from '../support/samples.js';
import { describeWithRedis, useService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

describe('limits', () => {
  const service = useService('local', { TEMP_DISK_MB: '2' });
  const process = (uri) => service.process({ uri, requestId: 'r' });

  test('a file that can never fit the temp disk is a 413, and one that must wait for room is a 503', async () => {
    expect((await process(origin.serve('/huge', opaqueBytes(3 * 2 ** 20)))).status).toBe(413);
    let release;
    const holding = service.services.tempDisk.use(async (scratch) => {
      await scratch.save([Buffer.alloc(1.5 * 2 ** 20)]);
      await new Promise((resolve) => (release = resolve));
    });
    await eventually(() => release);
    const send = () => service.upload('a.bin', opaqueBytes(2 ** 20));
    const refused = await send();
    release();
    await holding;
    expect([
      refused.status,
      refused.headers.get('retry-after'),
      (await send()).status,
      await service.scratchEntries(),
    ]).toEqual([503, '5', 200, []]);
  });

  test('one request too many is told to retry, and a caller that hangs up frees its place', async () => {
    const open = new Set();
    const uri = origin.serve('/held', (_request, response) =>
      open.add(response.on('close', () => open.delete(response))),
    );
    const hangUp = Array.from({ length: REQUEST_LIMITS.concurrentRequests }, () => new AbortController());
    const calls = hangUp.map(({ signal }) =>
      service.call('GET', '/api/process', { query: { uri, requestId: 'r' }, signal }).catch(() => {}),
    );
    await eventually(() => open.size === hangUp.length);
    expect((await service.checkHash('any')).headers.get('x-error-code')).toBe('busy');
    hangUp.forEach((controller) => controller.abort());
    await Promise.all([...calls, eventually(() => open.size === 0)]);
    await eventually(async () => (await service.checkHash('any')).status === 404);
  });
});

describeWithRedis('logs', () => {
  const service = useService('cloud', { API_KEY: 'api-s3cret' });

  test('are structured, name the operation, request and duration, and hold no secret', async () => {
    const call = (query, method = 'GET') =>
      service.call(method, '/api/CortexFileHandler', {
        query: { code: 'api-s3cret', contextId: 'context-s3cret', requestId: 'r"1', ...query },
      });
    const upload = () =>
      service.upload(
        'a.xlsx',
        encryptedWorkbook(),
        { hash: 'h', contextId: 'context-s3cret', requestId: 'up' },
        '/api/upload?code=api-s3cret',
      );
    const { url } = (await upload()).body;
    const signedUrl = `${origin.url.replace('//', '//user:login-s3cret@')}/missing?token=url-s3cret`;
    const exercise = () =>
      Promise.all([
        call({ checkHash: true, hash: 'h' }),
        call({ checkHash: true, hash: signedUrl }),
        call({ uri: url, password: 'password-s3cret' }),
        call({ fetch: signedUrl }),
        call({ code: 'wrong-s3cret' }),
        service.call('GET', '/health'),
        upload(),
      ]);
    await exercise();
    await Promise.all([service.cloud.azurite.stop(), service.cloud.gcs.stop()]);
    await exercise();
    await service.cloud.redis.stop();
    await exercise();

    const entries = service.logs.map((line) => JSON.parse(line));
    expect(entries).toContainEqual(
      expect.objectContaining({
        level: 'info',
        operation: 'upload',
        requestId: 'up',
        status: 200,
        durationMs: expect.any(Number),
      }),
    );
    expect(entries).toContainEqual(
      expect.objectContaining({ level: 'warn', operation: 'checkHash', requestId: 'r"1', code: 'store_unavailable' }),
    );
    const signature = new URL(url).searchParams.get('sig');
    const accountKey = /AccountKey=([^;]+)/.exec(service.cloud.azurite.connectionString)[1];
    for (const secret of ['s3cret', signature, encodeURIComponent(signature), accountKey])
      expect(service.logs.join('\n')).not.toContain(secret);
  });
});

test("a secret that a library quotes in its error is scrubbed, and users' text cannot forge a line", () => {
  const lines = [];
  const error =
    'GET https://a.example/c/b?sv=1&sig=s3cret failed\nredis://:s3cret@host AccountKey=s3cret; key FileStoreMap:ctx:s3cret';
  createLogger((_level, line) => lines.push(line), 'info').warn('Failed', { error });
  expect(lines).toEqual([expect.not.stringMatching(/s3cret|\n/)]);
  expect(JSON.parse(lines[0]).error).toContain('https://a.example/c/b');
});
