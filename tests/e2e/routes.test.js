// The single route, where parameters come from, and a conversation shaped like Cortex's.
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { createClient, download, eventually, form, startOrigin, statusOf } from '../support/client.js';
import { listenToProgress } from '../support/progress.js';
import { docxOf, pdfOf } from '../support/samples.js';
import { onBothStacks, startService, useService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

onBothStacks(
  (service, { mirrored }) => {
    test("serves Cortex's whole sequence on one URL that already holds the key", async () => {
      const one = '/api/CortexFileHandler?code=the-key';
      const progress = await listenToProgress(service.cloud?.redis);
      const scope = { hash: '9f2c6a1be4d07788', contextId: 'workspace:user' };
      expect((await service.call('GET', one, { query: { checkHash: true, ...scope } })).status).toBe(404);
      const uploaded = await service.upload('Plan.docx', docxOf('The plan.'), scope, `${one}&requestId=upload-1`);
      const checked = await service.call('GET', one, { query: { checkHash: true, shortLivedMinutes: 10, ...scope } });
      expect([checked.body.url, (await download(checked.body.shortLivedUrl)).text.trim()]).toEqual([
        uploaded.body.url,
        'The plan.',
      ]);
      const [stored] = await service.services.state.readFields('FileStoreMap:ctx:workspace:user', [scope.hash]);
      expect(JSON.parse(stored).url).toBe(uploaded.body.url);
      const kept = await service.call('POST', one, { json: { ...scope, retention: 'permanent', setRetention: true } });
      expect(kept.body.message).toBe('File retention set to permanent');
      expect(
        (await service.call('GET', one, { query: { uri: uploaded.body.url, requestId: 'read-1' } })).body
          .join('')
          .trim(),
      ).toBe('The plan.');

      const indexed = await service.call('GET', one, {
        query: { fetch: origin.serve('/index.pdf', pdfOf('Index me.')), save: true, requestId: 'index-1' },
      });
      expect([service.nameOf(indexed.body.url), (await download(indexed.body.url)).text.trim()]).toEqual([
        expect.stringMatching(/^index-1\/.*\.md$/),
        'Index me.',
      ]);
      const cleaned = await service.call('DELETE', one, { query: { requestId: 'index-1' } });
      expect([cleaned.body, await statusOf(indexed.body.url)]).toEqual([
        { body: [indexed.body.url.split('?')[0]] },
        404,
      ]);

      expect((await service.call('DELETE', one, { query: { requestId: 'upload-1' } })).body).toEqual({ body: [] });
      expect((await service.call('DELETE', one, { query: scope })).body.deleted.hash).toBe(scope.hash);
      expect(await statusOf(uploaded.body.url)).toBe(404);
      await eventually(() =>
        ['upload-1', 'read-1', 'index-1'].every((id) => progress.on(`requestProgress:${id}`).at(-1)?.progress === 1),
      );
      expect(progress.on('requestProgress')).toEqual([]);
      progress.close();
    });

    test('health needs no key and shows no secret', async () => {
      const stores = mirrored
        ? { primary: 'azure', records: 'redis', mirror: 'gcs' }
        : { primary: 'local', records: 'embedded' };
      expect((await service.call('GET', '/health')).body).toEqual({
        status: 'healthy',
        version: expect.stringMatching(/^\d+\.\d+\.\d+/),
        stores: Object.fromEntries(Object.entries(stores).map(([role, kind]) => [role, { kind, ok: true }])),
      });
    });

    test('wants the key in the header or the query, and the header wins', async () => {
      const status = async (code, header) =>
        (
          await service.call('GET', '/api/process', {
            query: { code },
            headers: header && { 'x-functions-key': header },
          })
        ).status;
      expect([await status(), await status('wrong'), await status('the-key', 'wrong')]).toEqual([401, 401, 401]);
      expect([await status('the-key'), await status('wrong', 'the-key')]).toEqual([400, 400]);
    });
  },
  { API_KEY: 'the-key', REDIS_KEY_LAYOUT: 'per-context' },
);

describe('the single route', () => {
  const service = useService('local', { CONTEXT_FALLBACK: 'false' });
  beforeEach(() => service.upload('a.txt', 'Text.', { hash: 'h' }));

  test.each([
    ['/api/CortexFileHandler', { body: [] }],
    ['/API/mediafilechunker/', { body: [] }],
    ['/file-handler', []],
    ['/api/file-handler', []],
  ])('%s uploads, checks and deletes', async (path, emptyDelete) => {
    const { url } = (await service.upload('b.txt', 'x', { hash: 'b' }, path)).body;
    expect((await service.call('GET', path, { query: { checkHash: true, hash: 'b' } })).body.url).toBe(url);
    expect((await service.call('DELETE', path, { query: { requestId: 'none' } })).body).toEqual(emptyDelete);
  });

  test.each([
    ['DELETE', ['checkHash', 'clearHash', 'setRetention', 'fetch'], /"expiresInMinutes"/],
    ['DELETE', ['clearHash', 'setRetention', 'fetch'], /^Hash h removed/],
    ['DELETE', ['setRetention', 'fetch'], /File retention set/],
    ['GET', ['operation=setRetention'], /File retention set/],
    ['DELETE', ['fetch'], /uploaded successfully/],
    ['PUT', ['operation=delete'], /deleted successfully/],
    ['PUT', ['uri'], /File retention set/],
    ['POST', ['uri'], /^\["Remote."\]/],
    ['POST', ['checkHash=false'], /^No file provided/],
    ['GET', [], /^Please pass a uri/],
  ])('%s with %j picks the right operation', async (method, flags, reply) => {
    const remote = origin.serve('/remote.txt', 'Remote.');
    const entries = flags.map((flag) =>
      flag.includes('=') ? flag.split('=') : [flag, ['fetch', 'uri'].includes(flag) ? remote : true],
    );
    const query = {
      hash: 'h',
      retention: 'temporary',
      requestId: flags.includes('uri') ? 'r' : undefined,
      ...Object.fromEntries(entries),
    };
    expect((await service.call(method, '/file-handler', { query })).text).toMatch(reply);
  });

  test.each([
    ['JSON', { json: { checkHash: true, hash: 'h' } }],
    ['JSON in params', { json: { params: { checkHash: 'true', hash: 'h' } } }],
    ['JSON without its content type', { body: '{"checkHash": true, "hash": "h", "contextId": null}' }],
    ['a form', { body: form([], { checkHash: 'True', hash: 'h' }) }],
    ['a URL-encoded form', { body: new URLSearchParams({ checkHash: 'true', hash: 'h' }) }],
    ['the query before the body', { query: { hash: 'h' }, json: { checkHash: true, hash: 'other' } }],
  ])('reads parameters from %s', async (_source, init) => {
    for (const path of ['/file-handler', '/api/process'])
      expect((await service.call('POST', path, init)).body.hash).toBe('h');
  });

  test('reads the body of a GET and of a DELETE', async () => {
    const body = JSON.stringify({ params: { checkHash: true, hash: 'h' } });
    const headers = { 'content-type': 'application/json', 'content-length': body.length };
    const response = await new Promise((resolve) =>
      request(`${service.url}/api/process`, { headers, agent: false }, resolve).end(body),
    );
    expect((await json(response)).hash).toBe('h');
    expect((await service.call('DELETE', '/api/delete', { json: { hash: 'h' } })).status).toBe(200);
  });

  test.each([
    [
      { body: '{"hash": ', headers: { 'content-type': 'application/json' } },
      400,
      'The request body is not a valid JSON object',
    ],
    [{ json: [] }, 400, 'The request body is not a valid JSON object'],
    [{ json: { checkHash: true, hash: { a: 1 } } }, 400, 'The parameter hash must be text'],
    [
      { json: { checkHash: true, hash: 'h', contextId: '\ud800' } },
      400,
      'The parameter contextId must not hold control characters',
    ],
    [{ json: { notes: 'x'.repeat(2 ** 20) } }, 413, 'The request body is larger than the limit of 1 MB'],
  ])('refuses a bad body (%#)', async (init, status, text) => {
    expect(await service.call('POST', '/api/process', init)).toMatchObject({ status, text });
  });

  test('a wrong method or path is a 404, and CONTEXT_FALLBACK=false stops at the scoped record', async () => {
    const replies = [
      await service.call('GET', '/api/upload'),
      await service.call('GET', '/nothing'),
      await service.checkHash('h', { contextId: 'c' }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404]);
    expect(
      (await service.call('PUT', '/api/setRetention', { query: { hash: 'h', retention: 'temporary' } })).status,
    ).toBe(200);
  });
});

describe('the files route', () => {
  const service = useService();
  let file;
  beforeAll(async () => (file = (await service.upload('digits.txt', '0123456789', { hash: 'digits' })).body));

  test.each([
    ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
    ['bytes=7-', 206, '789', 'bytes 7-9/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
    ['bytes=0-1,4-5', 200, '0123456789', null],
    ['bytes=10-', 416, 'The range lies outside the file', 'bytes */10'],
  ])('answers the range %s', async (range, ...expected) => {
    const { status, text, headers } = await download(file.url, { headers: { range } });
    expect([status, text, headers.get('content-range')]).toEqual(expected);
  });

  test('answers HEAD, 404 for a missing file, and 403 for a link that is altered or expired', async () => {
    const head = await download(file.url, { method: 'HEAD' });
    expect([head.status, head.headers.get('content-length'), head.text]).toEqual([200, '10', '']);
    const altered = [file.url.split('?')[0], file.url.replace('expires=', 'expires=9'), `${file.url}x`];
    expect(await Promise.all([`${service.url}/files/no/such.txt`, ...altered].map(statusOf))).toEqual([
      404, 403, 403, 403,
    ]);
    service.advanceClock(6 * 60_000);
    expect([await statusOf(file.shortLivedUrl), await statusOf(file.url)]).toEqual([403, 200]);
  });

  test('records and links outlive a restart, also on another port', async () => {
    const { DATA_DIR } = service.env;
    const first = await startService({ DATA_DIR: `${DATA_DIR}-2` });
    const { url } = (await first.upload('a.txt', 'Lasting.', { hash: 'lasting' })).body;
    await first.close();
    const second = await startService({ DATA_DIR: `${DATA_DIR}-2` });
    expect((await download(url.replace(first.url, second.url))).text).toBe('Lasting.');
    expect((await download((await createClient(second.url).checkHash('lasting')).body.url)).text).toBe('Lasting.');
    await second.close();
  });
});
