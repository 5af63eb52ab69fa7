import { eventually, form, parseEvents, startOrigin } from '../support/client.js';
import { zipOf } from '../support/containers.js';
import { docxOf, opaqueBytes } from '../support/samples.js';
import { DAY, onBothStacks, startService, useService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

const downloads = (...urls) => ['downloads.json', JSON.stringify(urls.map((url) => ({ url })))];
const fence = (name, text) => `\`\`\`${name}\n${text}\n\`\`\`\n\n`;

function bucketsOf(service) {
  return {
    add: (id, files, fields) => service.call('POST', `/v1/files/${id}`, { body: form(files, fields, 'files') }),
    read: (id, query) => service.call('GET', `/v1/files/${id}`, { query }),
    expand: (json, query) => service.call('POST', '/v1/chat/expand', { json, query }),
    sources: async () =>
      (await service.services.primary.list())
        .filter(({ name }) => name.endsWith('.source'))
        .map(({ facts }) => facts.filename),
  };
}

onBothStacks((service, { mirrored }) => {
  const { add, read, sources } = bucketsOf(service);
  afterEach(async () => {
    service.advanceClock(31 * DAY);
    await service.cleanup();
    service.resetClock();
    expect(await service.namesIn()).toEqual([]);
  });

  test.each(['/v1/files', '/backend-api/v2/files'])(
    '%s streams every file in upload order, and keeps the text',
    async (prefix) => {
      const path = `${prefix}/b`;
      const files = [
        ['z.docx', docxOf('Word.')],
        ['same.txt', 'one'],
        ['same.txt', 'two'],
        ['code.md', '````\nx\n````'],
      ];
      expect((await service.call('POST', path, { body: form(files, {}, 'files') })).body).toEqual({
        bucket_id: 'b',
        url: path,
        files: files.map(([name]) => name),
        media: [],
      });
      await add('b', [['later é.txt', 'three']]);
      const expected = `${fence('z.docx', 'Word.')}${fence('same.txt', 'one')}${fence('same.txt', 'two')}\`\`\`\`\`code.md\n\`\`\`\`\nx\n\`\`\`\`\n\`\`\`\`\`\n\n${fence('later é.txt', 'three')}`;
      const kept = await service.call('GET', path, { query: { delete_files: false } });
      expect([kept.text, kept.headers.get('content-type'), (await sources()).length]).toEqual([
        expected,
        'text/plain; charset=utf-8',
        5,
      ]);
      expect([(await service.call('GET', path)).text, await sources()]).toEqual([expected, []]);
      expect((await service.call('GET', path)).text).toBe(expected);
      expect((await service.call('DELETE', path)).status).toBe(200);
      for (const method of ['GET', 'DELETE']) {
        expect(await service.call(method, path)).toMatchObject({
          status: 404,
          body: { error: { message: 'Bucket b not found' } },
        });
      }
    },
  );

  test('reads URLs and archives, names what fails, and keeps only the failed sources', async () => {
    const dead = `${origin.url}/dead`;
    const archive = zipOf({ 'inner/a.txt': 'Inside.', 'b.docx': docxOf('Zipped word.') });
    await add('mixed', [
      ['bad.bin', opaqueBytes(2000)],
      downloads(`${dead}?sig=s3cret`, origin.serve('/live.txt', 'Live.'), 'nonsense'),
      ['pack.zip', archive],
    ]);
    const { text } = await read('mixed');
    expect(text).toMatch(
      /^\[bad.bin could not be read: .*\/dead could not be read: .*404.*```http.*\/live.txt\nLive\.\n.*\[nonsense could.*```pack.zip.*inner\/a.txt.*Inside\..*b.docx.*Zipped word\./s,
    );
    expect([text.includes('s3cret'), await sources()]).toEqual([false, ['bad.bin', dead, 'nonsense']]);
    origin.serve('/dead', 'Back again.');
    expect((await read('mixed')).text).toContain('Back again.');
    origin.serve('/dead', (_request, response) => response.writeHead(404).end());
  });

  test.each([
    ['/v1/files/events', { accept: 'text/event-stream' }],
    ['/backend-api/v2/files/events/stream', {}],
  ])('%s sends progress in place of the text', async (path, headers) => {
    await add('events', [['a.txt', 'é'], ['bad.bin', opaqueBytes(2000)], downloads(origin.serve('/b.txt', 'B'))]);
    const reply = await service.call('GET', path, { headers });
    const size = Buffer.byteLength((await read('events')).text);
    expect([reply.headers.get('content-type'), reply.text.slice(0, 3)]).toEqual(['text/event-stream', ':\n\n']);
    expect(parseEvents(reply.text)).toMatchObject([
      { action: 'load', size: Buffer.byteLength(fence('a.txt', 'é')) },
      { action: 'skip', file: 'bad.bin', code: 'unsupported_type' },
      { action: 'download', count: 1 },
      { action: 'load', size },
      { action: 'delete_files' },
      { action: 'done', size },
    ]);
  });

  test('sends the first text while a later file is still on its way, and works on files side by side', async () => {
    const held = [];
    const slow = (n) => origin.serve(`/slow${n}`, (_request, response) => held.push(() => response.end(`Slow ${n}.`)));
    await add('early', [['first.txt', 'First.'], downloads(slow(1), slow(2))]);
    const reader = (await fetch(`${service.url}/v1/files/early`)).body.pipeThrough(new TextDecoderStream());
    let text = '';
    for await (const piece of reader) {
      if (!text) {
        expect(piece).toBe(fence('first.txt', 'First.'));
        await eventually(() => held.length === 2);
        held.reverse().forEach((release) => release());
      }
      text += piece;
    }
    expect(text).toMatch(/First.*Slow 1.*Slow 2/s);
  });

  test('a bucket deleted while it is being read stays deleted', async () => {
    let release;
    await add('racing', [
      downloads(origin.serve('/held', (_request, response) => (release = () => response.end('Late.')))),
    ]);
    const reading = read('racing');
    await eventually(() => release);
    await service.call('DELETE', '/v1/files/racing');
    release();
    expect([(await reading).text, (await read('racing')).status]).toEqual([
      expect.stringContaining('removed while'),
      404,
    ]);
  });

  test('belongs to its context, even when that is named after the files', async () => {
    const { body } = await add('scoped', [['a.txt', 'Mine.']], { contextId: 'a&b' });
    expect([(await read('scoped')).status, (await read('scoped', { contextId: 'other' })).status]).toEqual([404, 404]);
    expect((await service.call('GET', body.url)).text).toContain('Mine.');
  });

  if (mirrored) {
    test('any instance serves it, and two readers at once download once', async () => {
      const other = await startService(service.cloud.env);
      await add('shared', [['a.docx', docxOf('Shared.')], downloads(origin.serve('/once.txt', 'Once.'))]);
      const texts = await Promise.all(
        [service, other, other].map(async (each) => (await bucketsOf(each).read('shared')).text),
      );
      await other.close();
      expect(texts).toEqual(Array(3).fill(fence('a.docx', 'Shared.') + fence(`${origin.url}/once.txt`, 'Once.')));
      expect(origin.hits.filter((hit) => hit === '/once.txt')).toHaveLength(1);
    });
  }
});

describe('buckets', () => {
  const service = useService('local', { MAX_FILE_MB: '1' });
  const { add, read, expand, sources } = bucketsOf(service);

  test.each([
    [413, 'at most 1000 files', Array.from({ length: 1001 }, () => ['a.txt', 'x'])],
    [413, 'at most 200 URLs', [downloads(...Array(201).fill('http://127.0.0.1/'))]],
    [
      413,
      'larger than the limit of 1 MB',
      [
        ['a.bin', opaqueBytes(2 ** 20)],
        ['b.bin', opaqueBytes(2 ** 20)],
      ],
    ],
    [
      400,
      'downloads.json must hold',
      [
        ['a.txt', 'x'],
        ['downloads.json', '{"url": 1}'],
      ],
    ],
    [400, 'No file provided', []],
  ])('refuse with %d "%s", and add nothing', async (status, message, files) => {
    expect(await add('refused', files)).toMatchObject({
      status,
      body: { error: { message: expect.stringContaining(message) } },
    });
    expect([(await read('refused')).status, await service.scratchEntries()]).toEqual([404, []]);
  });

  test('keep a source that was only partly read', async () => {
    await add('partly', [['partly.zip', zipOf({ 'a.txt': 'Read.', 'b.bin': opaqueBytes(2000) })]]);
    expect((await read('partly')).text).toMatch(/Read\..*\[partly.zip has a warning: b.bin was not read/s);
    expect(await sources()).toContain('partly.zip');
  });

  test('refine prose when asked, leave code alone, and hand the refined text to a chat', async () => {
    const broken = 'The committee met on Monday and agreed that the plan\nwould go ahead without any further changes.';
    await add('refine', [
      ['notes.txt', broken],
      ['notes.py', broken],
    ]);
    const refined = fence('notes.txt', broken.replace('\n', ' ')) + fence('notes.py', broken);
    expect((await read('refine', { refine_chunks_with_spacy: true })).text).toBe(refined);
    expect((await read('refine')).text).toBe(fence('notes.txt', broken) + fence('notes.py', broken));
    expect(parseEvents((await read('refine/stream', { refine_chunks_with_spacy: true })).text)[0].action).toBe(
      'refine',
    );
    expect(
      (await expand({ messages: [{ content: [{ bucket_id: 'refine' }] }] })).body.messages[0].content[0].text,
    ).toBe(refined);
  });

  describe('in a chat request', () => {
    const text = 'Costs $& and {"bucket_id": "chat"}.';
    const filled = fence('a.txt', text);
    beforeAll(() => add('chat', [['a.txt', text]]));

    test('are filled in as content parts, and everything else stays as it was', async () => {
      const request = (part) =>
        `{"model":"m","seed":9007199254740993,"temperature":1.0,"messages":[{"role":"system","content":"{\\"bucket_id\\": \\"chat\\"}"},{"role":"assistant","content":null},` +
        `{"role":"user","content":[{"type":"image_url","image_url":{"url":"data:,"}},${JSON.stringify(part)}]}]}`;
      const reply = await service.call('POST', '/v1/chat/expand', { body: request({ bucket_id: 'chat' }) });
      expect([reply.text, reply.headers.get('x-text-cut')]).toEqual([request({ type: 'text', text: filled }), 'false']);
      expect(await sources()).toContain('a.txt');
    });

    test('are filled in inside the prompt when bucket_tool is called for', async () => {
      const [bucketTool, other] = ['bucket_tool', 'search_tool'].map((name) => ({
        type: 'function',
        function: { name },
      }));
      const messages = [{ role: 'user', content: 'Read {"bucket_id":"chat"}Then answer.' }];
      const expected = [{ role: 'user', content: `Read \n${filled}Then answer.` }];
      expect((await expand({ messages, tool_calls: [bucketTool] })).body).toEqual({ messages: expected });
      expect((await expand({ messages, tool_calls: [bucketTool, other] })).body).toEqual({
        messages: expected,
        tool_calls: [other],
      });
    });

    test('that are unknown, or in another context, are a 404 that names them', async () => {
      const asking = (bucket_id, rest) => expand({ messages: [{ content: [{ bucket_id }] }], ...rest });
      expect(await asking('nope')).toMatchObject({
        status: 404,
        body: { error: { message: 'Bucket nope not found' } },
      });
      expect((await asking('chat', { contextId: 'other' })).status).toBe(404);
    });

    test.each([25_000, 300])('are cut at a chunk boundary to fit %d characters, and say so', async (maxCharacters) => {
      await add(`long${maxCharacters}`, [
        ['short.txt', 'Whole.'],
        ['long.txt', Array.from({ length: 3000 }, (_, n) => `Sentence ${n} is here.`).join(' ')],
      ]);
      const { body, headers } = await expand({
        maxCharacters,
        messages: [{ content: [{ bucket_id: `long${maxCharacters}` }] }],
      });
      const [{ text: cut }] = body.messages[0].content;
      expect([Object.keys(body), headers.get('x-text-cut')]).toEqual([['messages'], 'true']);
      expect(cut).toMatch(
        /Whole\..*Sentence 0 .* is here\. ?\n```\n\n\[The text was cut here to fit maxCharacters\.\]\s*$/s,
      );
      expect(cut.length).toBeLessThanOrEqual(maxCharacters);
      expect(cut.length).toBeGreaterThan(maxCharacters / 2);
    });
  });
});
