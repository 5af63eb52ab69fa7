import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PICTURE } from '../cli/samples.js';
import { form, parseEvents, startOrigin } from '../support/client.js';
import { zipOf } from '../support/containers.js';
import { makeRecording } from '../support/recordings.js';
import { onBothStacks } from '../support/service.js';
import { createJudge } from './conformance.js';

const KEY = 'a-key-for-the-openapi-test';
const fixture = (path) => readFile(new URL(`../fixtures/${path}`, import.meta.url));
const BROKEN_PDF = '%PDF-1.7 broken';
const MIXED_ZIP = zipOf({ 'a.txt': 'Fine.', 'b.pdf': BROKEN_PDF });

let origin;
beforeAll(async () => void (origin = await startOrigin()));
afterAll(() => origin.close());

function conformanceTests(service, { mirrored }) {
  let judge;
  beforeAll(async () => void (judge = createJudge((await service.call('GET', '/openapi.json')).body)));

  /** Makes a call, and holds its reply, and its request if that was good, against the document. */
  async function expectCall(status, method, path, request = {}) {
    const reply = await service.call(method, path, {
      ...request,
      headers: { 'x-functions-key': KEY, ...request.headers },
    });
    const operation = judge.operationFor(method, path);
    const faults = [
      ...(status < 400 ? judge.requestFaults(operation, request) : []),
      ...judge.replyFaults(operation, reply),
    ];
    expect({ status: reply.status, faults, text: reply.text }).toEqual({ status, faults: [], text: reply.text });
    return reply;
  }
  const upload = async (name, content, fields, path = '/api/upload') =>
    (await expectCall(200, 'POST', path, { body: form([[name, content]], fields) })).body;

  test('the judge refuses an unlisted field, a missing one, a wrong type and an unlisted status', async () => {
    const reply = await expectCall(200, 'GET', '/health');
    const { version, ...incomplete } = reply.body;
    const bodies = [
      { ...reply.body, stores: { ...reply.body.stores, extra: version } },
      incomplete,
      { ...reply.body, version: 1 },
    ];
    for (const change of [...bodies.map((body) => ({ body })), { status: 418 }])
      expect(judge.replyFaults(judge.operationFor('GET', '/health'), { ...reply, ...change })).toHaveLength(1);
  });

  test('upload, hash check, retention and delete', async () => {
    const ids = { hash: 'sheet', contextId: 'user' };
    const stored = await upload('a.xlsx', await fixture('sheets/features.xlsx'), ids);
    expect([Boolean(stored.converted), Boolean(stored.gcs)]).toEqual([true, mirrored]);
    expect(await upload('a.xls', await fixture('sheets/encrypted.xls'), { hash: 'locked' })).toHaveProperty(
      'conversionError',
    );
    await expectCall(200, 'GET', '/api/process', { query: { checkHash: true, shortLivedMinutes: 1.5, ...ids } });
    await expectCall(200, 'POST', '/api/setRetention', { json: { ...ids, retention: 'permanent' } });
    await expectCall(200, 'PUT', '/api/setRetention', { json: { ...ids, retention: 'temporary' } });
    await expectCall(200, 'DELETE', '/api/delete', { query: ids });
    await expectCall(200, 'POST', '/api/process', { json: { clearHash: true, hash: 'locked' } });
    await expectCall(200, 'DELETE', '/api/delete', { query: { requestId: (await upload('a.txt', 'a')).requestId } });

    await expectCall(400, 'POST', '/api/upload', { body: form([['a.txt', '']]) });
    await expectCall(413, 'POST', '/api/upload', { body: form([['a.txt', 'a'.repeat(1_100_000)]]) });
    await expectCall(401, 'POST', '/api/upload', { headers: { 'x-functions-key': 'wrong' } });
    await expectCall(404, 'GET', '/api/process', { query: { checkHash: true, ...ids } });
    await expectCall(400, 'POST', '/api/setRetention', { json: { ...ids, retention: 'long' } });
    await expectCall(404, 'POST', '/api/setRetention', { json: { ...ids, retention: 'permanent' } });
    await expectCall(400, 'DELETE', '/api/delete');
    await expectCall(404, 'DELETE', '/api/delete', { query: ids });
  });

  test.each(['/api/CortexFileHandler', '/api/MediaFileChunker', '/file-handler', '/api/file-handler'])(
    '%s',
    async (path) => {
      const { url, hash, requestId } = await upload('a.txt', 'One.', { hash: path }, path);
      await expectCall(200, 'GET', path, { query: { generateShortLived: true, hash } });
      await expectCall(200, 'POST', path, { json: { uri: url, requestId } });
      await expectCall(200, 'POST', path, { json: { setRetention: true, hash, retention: 'permanent' } });
      await expectCall(200, 'PUT', path, { json: { hash, retention: 'temporary' } });
      await expectCall(200, 'DELETE', path, { query: { requestId } });
      await expectCall(404, 'GET', path, { query: { operation: 'delete', hash } });
    },
  );

  test('process and fetch', async () => {
    const uri = origin.serve('/mixed.zip', MIXED_ZIP);
    const talk = await readFile(await makeRecording(join(service.env.TMPDIR, 'talk.mp3'), { seconds: 3 }));
    const chunked = await expectCall(200, 'GET', '/api/process', { query: { uri, requestId: 'r' } });
    expect(chunked.headers.get('x-warnings')).toContain('b.pdf');
    await expectCall(200, 'POST', '/api/process', { json: { uri, requestId: 'r', save: true } });
    await expectCall(200, 'POST', '/api/process', {
      json: { uri: origin.serve('/talk.mp3', talk), requestId: 'r', chunkSeconds: 1 },
    });
    await expectCall(200, 'GET', '/api/process', { query: { fetch: uri } });
    await expectCall(200, 'POST', '/api/process', { json: { load: uri, save: true } });

    await expectCall(400, 'GET', '/api/process', { query: { uri } });
    await expectCall(400, 'GET', '/api/process', { query: { fetch: `${origin.url}/missing` } });
    await expectCall(500, 'GET', '/api/process', {
      query: { uri: origin.serve('/b.pdf', BROKEN_PDF), requestId: 'r' },
    });
  });

  test('markitdown', async () => {
    const posted = (name, content) => ({ body: form([[name, content]]) });
    const { hash, url } = await upload('a.txt', 'One.', { hash: 'note' });
    await expectCall(200, 'POST', '/api/markitdown', posted('a.zip', MIXED_ZIP));
    await expectCall(200, 'GET', '/api/markitdown', { query: { uri: url } });
    await expectCall(200, 'POST', '/api/markitdown', { json: { hash, refresh: true } });

    for (const [name, content] of [
      ['a.pdf', await fixture('pdf/report-office.pdf')],
      ['a.xlsx', await fixture('sheets/features.xlsx')],
      ['a.zip', MIXED_ZIP],
    ]) {
      for (const output of ['blocks', 'chunks']) {
        const options = { output, content: 'main', links: 'text', pictures: 'link' };
        const { body } = await expectCall(200, 'POST', '/api/markitdown', { body: form([[name, content]], options) });
        expect(body[output].length).toBeGreaterThan(0);
      }
    }

    await expectCall(400, 'GET', '/api/markitdown');
    await expectCall(401, 'GET', '/api/markitdown', { headers: { 'x-functions-key': 'wrong' } });
    await expectCall(404, 'GET', '/api/markitdown', { query: { hash: 'unknown' } });
    await expectCall(415, 'POST', '/api/markitdown', posted('a.bin', Buffer.from([0, 1, 2, 3, 0, 0, 255, 7])));
    await expectCall(422, 'POST', '/api/markitdown', posted('b.pdf', BROKEN_PDF));
  });

  test('jobs', async () => {
    const uri = origin.serve('/mixed.zip', MIXED_ZIP);
    for (const [path, json, state] of [
      ['/api/process', { uri, requestId: 'r' }, 'succeeded'],
      ['/api/process', { fetch: uri }, 'succeeded'],
      ['/api/markitdown', { uri }, 'succeeded'],
      ['/api/markitdown', { hash: 'unknown' }, 'failed'],
    ]) {
      const { location } = (await expectCall(202, 'POST', path, { json: { ...json, async: true } })).body;
      const { text } = await expectCall(200, 'GET', `${location}/events`);
      expect(parseEvents(text).at(-1).state).toBe(state);
      await expectCall(200, 'GET', location);
    }
    const stalled = { query: { fetch: origin.serve('/stalled', () => {}) }, headers: { prefer: 'respond-async' } };
    const { location } = (await expectCall(202, 'GET', '/api/process', stalled)).body;
    expect((await expectCall(200, 'DELETE', location)).body.state).toBe('cancelled');
    await expectCall(404, 'GET', '/api/jobs/unknown');
    await expectCall(404, 'GET', '/api/jobs/unknown/events');
  });

  test('direct uploads and signed links', async () => {
    const ticket = (await expectCall(200, 'POST', '/api/uploads', { json: { filename: 'a.txt', size: 4 } })).body;
    const [complete, bytes] = [`/api/uploads/${ticket.id}/complete`, { body: 'One.', headers: ticket.headers }];
    await expectCall(409, 'POST', complete);
    await (mirrored ? service.call('PUT', ticket.uploadUrl, bytes) : expectCall(201, 'PUT', ticket.uploadUrl, bytes));
    const { url } = (await expectCall(200, 'POST', complete, { json: { hash: 'direct' } })).body;
    await expectCall(400, 'POST', '/api/uploads', { json: {} });
    await expectCall(404, 'POST', '/api/uploads/unknown/complete');
    await expectCall(404, 'GET', '/files/no/such.txt');
    if (mirrored) return;
    await expectCall(409, 'PUT', ticket.uploadUrl, bytes);
    await expectCall(200, 'GET', url);
    await expectCall(200, 'HEAD', url);
    await expectCall(206, 'GET', url, { headers: { range: 'bytes=1-2' } });
    await expectCall(416, 'GET', url, { headers: { range: 'bytes=9-' } });
    await expectCall(403, 'GET', url.split('?')[0]);
  });

  test.each(['/v1/files/one', '/backend-api/v2/files/two'])('the bucket %s and chat expand', async (path) => {
    const downloads = JSON.stringify([{ url: origin.serve('/c.txt', 'Three.') }]);
    const files = [
      ['a.zip', MIXED_ZIP],
      ['b.pdf', BROKEN_PDF],
      ['downloads.json', downloads],
    ];
    const { bucket_id } = (await expectCall(200, 'POST', path, { body: form(files, {}, 'files') })).body;
    const actions = parseEvents((await expectCall(200, 'GET', `${path}/stream`)).text).map(({ action }) => action);
    expect(new Set(actions)).toEqual(new Set(['load', 'skip', 'download', 'delete_files', 'done']));
    await expectCall(200, 'GET', path, {
      query: { refine_chunks_with_spacy: true },
      headers: { accept: 'text/event-stream' },
    });
    await expectCall(200, 'GET', path, { query: { delete_files: false } });
    const chat = { json: { messages: [{ role: 'user', content: [{ bucket_id }] }], maxCharacters: 500 } };
    await expectCall(200, 'POST', '/v1/chat/expand', chat);
    await expectCall(200, 'DELETE', path);

    await expectCall(400, 'POST', path);
    await expectCall(404, 'GET', path);
    await expectCall(404, 'DELETE', path);
    await expectCall(404, 'POST', '/v1/chat/expand', chat);
    await expectCall(400, 'POST', '/v1/chat/expand', { body: '[' });
  });

  test("a context's files", async () => {
    const query = { contextId: 'listed' };
    for (const hash of ['one', 'two']) await upload('a.txt', hash, { hash, ...query });
    await expectCall(200, 'POST', '/api/setRetention', { json: { hash: 'one', retention: 'permanent', ...query } });
    await expectCall(200, 'GET', '/api/files', { query });
    await expectCall(200, 'GET', '/api/files', { query: { ...query, limit: 1 } });
    await expectCall(200, 'DELETE', '/api/files', { query });
    await expectCall(400, 'GET', '/api/files');
    for (const method of ['GET', 'DELETE'])
      await expectCall(401, method, '/api/files', { query, headers: { 'x-functions-key': 'wrong' } });
  });

  test.each(['media', 'thumbnail'])("a bucket's %s", async (kind) => {
    await expectCall(200, 'POST', `/v1/files/${kind}`, { body: form([['a.png', PICTURE]], {}, 'files') });
    const path = `/files/${kind}/${kind}/a.png`;
    await expectCall(mirrored && kind === 'media' ? 302 : 200, 'GET', path, { redirect: 'manual' });
    await expectCall(404, 'GET', `/files/${kind}/${kind}/b.png`);
    await expectCall(401, 'GET', path, { headers: { 'x-functions-key': 'wrong' } });
  });

  test('the page and the document', async () => {
    for (const path of ['/', '/page/main.js', '/openapi.json']) await expectCall(200, 'GET', path);
    await expectCall(200, 'HEAD', '/');
    await expectCall(404, 'GET', '/page/missing.js');
  });

  if (!mirrored) return;
  // Last, since Redis stays down.
  test('an outage', async () => {
    await service.cloud.redis.close();
    await Promise.all([
      expectCall(503, 'GET', '/health'),
      expectCall(503, 'GET', '/api/process', { query: { checkHash: true, hash: 'note' } }),
      expectCall(503, 'GET', '/api/markitdown', { query: { hash: 'note' } }),
    ]);
  });
}

onBothStacks(conformanceTests, { API_KEY: KEY, MAX_FILE_MB: '1' });
