import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { download, startOrigin } from '../support/client.js';
import { startFakeProvider, transcribeCount } from '../support/fake-provider.js';
import { freePort, makeTempDir, removeDir } from '../support/processes.js';
import { wordsIn } from '../support/recordings.js';
import { docxOf, encryptedWorkbook, opaqueBytes, pdfOf, recordingOf, xlsxOf } from '../support/samples.js';
import { DAY, describeWithRedis, onBothStacks, startCloud, startService, useService } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

const get = (service, query) => service.call('GET', '/api/markitdown', { query });

describe('one-call Markdown', () => {
  const service = useService();

  test('converts a posted file by its bytes, says which reader ran, and stores nothing', async () => {
    const { status, body } = await service.markdown(
      'wrong.txt',
      xlsxOf({
        Sales: [
          ['item', 'n'],
          ['tea', 2],
        ],
      }),
    );
    expect([status, body]).toEqual([
      200,
      {
        text: expect.stringContaining('| tea | 2 |'),
        reader: 'xlsx',
        provider: 'xlsx',
        model: 'xlsx',
        metadata: {},
        warnings: [],
        filename: 'wrong.txt',
      },
    ]);
    expect([await service.namesIn(), await service.scratchEntries()]).toEqual([[], []]);
  });

  test('passes options on, and takes no text for a success', async () => {
    const { body } = await service.markdown('a.pdf', pdfOf('First page text.', 'Second page text.'), {
      pageMarkers: 'true',
    });
    expect(body.text).toMatch(/<!-- page 1 -->\s+First page text.\s+<!-- page 2 -->/);
    for (const empty of ['', docxOf()]) expect((await service.markdown('a.docx', empty)).body.text).toBe('');
  });

  test('stands in for a Markdown service that is given a URL', async () => {
    const uri = origin.serve('/page', '<!doctype html><h1>Title</h1><p>Body.</p>');
    const { body } = await get(service, { uri });
    expect([body.uri, body.markdown.trim(), body.text]).toEqual([uri, '# Title\n\nBody.', body.markdown]);
  });

  test.each([
    [422, 'document_encrypted', () => service.markdown('a.xlsx', encryptedWorkbook())],
    [422, 'document_unreadable', () => service.markdown('a.pdf', '%PDF-1.7\nnothing more')],
    [415, 'unsupported_type', () => service.markdown('a.bin', opaqueBytes(3000))],
    [400, 'invalid_parameter', () => service.markdown('a.txt', 'x', { ocr: 'sometimes' })],
    [400, 'invalid_parameter', () => get(service, {})],
    [400, 'invalid_file', () => service.call('POST', '/api/markitdown')],
    [404, 'not_found', () => get(service, { hash: 'unknown' })],
  ])('answers %d %s as JSON', async (status, code, send) => {
    const reply = await send();
    expect([reply.status, reply.body, reply.headers.get('x-error-code')]).toEqual([
      status,
      { error: { message: expect.any(String), code } },
      code,
    ]);
  });
});

onBothStacks((service) => {
  let extractions = 0;
  beforeAll(() => {
    const { converter } = service.services;
    const convert = converter.convert;
    converter.convert = (...args) => (extractions++, convert(...args));
  });
  beforeEach(() => (extractions = 0));
  const store = (hash, text = 'Stored words.') =>
    service.upload('a.pdf', pdfOf(text), { hash, contextId: 'c', requestId: hash });
  const extract = (hash, query) => get(service, { hash, contextId: 'c', ...query });

  test('twenty calls at once run one extraction; other options, refresh or a new file run another', async () => {
    await store('once');
    const replies = await Promise.all(Array.from({ length: 20 }, () => extract('once')));
    expect([...new Set(replies.map(({ body }) => body.markdown.trim()))]).toEqual(['Stored words.']);
    expect([extractions, replies.filter(({ body }) => !body.cached).length]).toEqual([1, 1]);
    await extract('once', { ocr: 'auto' });
    expect(extractions).toBe(1);
    await extract('once', { pageMarkers: true });
    await extract('once', { refresh: true });
    await store('once', 'Newer words.');
    expect([(await extract('once')).body.text.trim(), extractions]).toEqual(['Newer words.', 4]);
  });

  test("the extract shares its file's context, retention and deletion", async () => {
    const tags = async () =>
      Promise.all((await service.namesIn('shared')).map((name) => service.services.primary.retentionOf(name)));
    await store('shared');
    await extract('shared');
    expect((await extract('shared', { contextId: 'other' })).status).toBe(404);
    await service.setRetention('shared', 'permanent', { contextId: 'c' });
    await extract('shared', { pageMarkers: true });
    expect(await tags()).toEqual(Array(3).fill('permanent'));
    await service.delete({ hash: 'shared', contextId: 'c' });
    expect([await tags(), (await extract('shared')).status]).toEqual([[], 404]);
  });

  test('the extract expires with its file, not 30 days after it was made', async () => {
    await store('expiring');
    service.advanceClock(20 * DAY);
    await extract('expiring');
    service.advanceClock(11 * DAY);
    await service.cleanup();
    expect(await service.namesIn('expiring')).toEqual([]);
  });
});

describe('outside providers', () => {
  let dir, first, second, converter, toPdf, settings;
  beforeAll(async () => {
    dir = await makeTempDir();
    [first, second, converter, toPdf] = await Promise.all(
      [transcribeCount, transcribeCount, {}, {}].map(startFakeProvider),
    );
    const routing = {
      endpoints: {
        first: {
          kind: 'transcription',
          url: first.url,
          quotaUrl: first.quotaUrl,
          headers: { 'api-key': '${PROVIDER_KEY}' },
        },
        second: { kind: 'transcription', url: second.url },
      },
      models: [
        {
          name: 'transcribe',
          providers: [{ provider: 'first', condition: 'balance > 0 and error_count < 1' }, { provider: 'second' }],
        },
      ],
    };
    await writeFile(join(dir, 'providers.yaml'), JSON.stringify(routing));
    first.quota = { json: { balance: 5 } };
    settings = { PROVIDERS_CONFIG: join(dir, 'providers.yaml'), PROVIDER_KEY: 'provider-s3cret' };
  });
  afterAll(() =>
    Promise.all([first, second, converter, toPdf].map((provider) => provider.close()).concat(removeDir(dir))),
  );
  const spoken = (text) => [...text.matchAll(/word(\d+)/g)].map(([, word]) => Number(word));

  async function withService(env, work) {
    const service = await startService(env);
    await work(service).finally(service.close);
  }

  test('a recording becomes a transcript, on its own and in a bucket', () =>
    withService(settings, async (service) => {
      const video = await recordingOf('.mp4', { seconds: 5.5, video: true });
      expect(spoken((await service.markdown('talk.mp4', video)).body.text)).toEqual(wordsIn(5.5));
      await service.upload('talk.mp4', video, {}, '/v1/files/talks');
      expect(spoken((await service.call('GET', '/v1/files/talks')).text)).toEqual(wordsIn(5.5));
    }));

  describeWithRedis('on two instances', () => {
    test('quotas and error counts are shared, and a key is never shown', async () => {
      const cloud = await startCloud();
      const [a, b] = await Promise.all([1, 2].map(() => startService({ ...cloud.env, ...settings })));
      try {
        const audio = await recordingOf('.wav', { seconds: 2.2 });
        first.calls.length = first.quotaCalls.length = 0;
        await a.markdown('a.wav', audio);
        first.answer = (call) => ({ status: 500, body: `bad key ${call.headers['api-key']}` });
        expect((await b.markdown('a.wav', audio)).body.reader).toContain('second');
        second.answer = { status: 503 };
        const failed = await a.markdown('a.wav', audio);
        expect([first.quotaCalls.length, first.calls.length]).toEqual([1, 2]);
        expect([failed.status, failed.body.error.message]).toEqual([502, expect.stringMatching(/first.*second/s)]);
        expect([failed.text, ...a.logs, ...b.logs].join()).not.toContain('s3cret');
      } finally {
        await Promise.all([a.close(), b.close()]);
        await cloud.close();
      }
    });
  });

  test('MARKITDOWN_CONVERT_URL is given a link that works and is then taken back', () =>
    withService({ MARKITDOWN_CONVERT_URL: `${converter.url}?uri=` }, async (service) => {
      converter.answer = async ({ url }) => ({
        json: { markdown: `${(await download(url.searchParams.get('uri'))).bytes.length} bytes` },
      });
      const word = docxOf('Ours.');
      expect((await service.markdown('a.docx', word)).body.text).toBe(`${word.length} bytes`);
      expect(await service.namesIn()).toEqual([]);
    }));

  test('a converter that leads back to this service is asked once', async () => {
    const PORT = String(await freePort());
    await withService(
      { PORT, MARKITDOWN_CONVERT_URL: `http://127.0.0.1:${PORT}/api/markitdown?uri=` },
      async (service) => {
        expect((await service.markdown('a.docx', docxOf('Ours.'))).body.text).toBe('Ours.');
        expect(service.logs.filter((line) => line.includes('"operation":"markdown"'))).toHaveLength(2);
      },
    );
  });

  test("DOC_TO_PDF_SERVICE_URL makes an upload's converted file a PDF, or else Markdown", () =>
    withService({ DOC_TO_PDF_SERVICE_URL: toPdf.url }, async (service) => {
      toPdf.answer = { body: pdfOf('Rendered.') };
      const { converted } = (await service.upload('a.docx', docxOf('Ours.'))).body;
      expect([converted.mimeType, (await download(converted.url)).bytes]).toEqual([
        'application/pdf',
        pdfOf('Rendered.'),
      ]);
      toPdf.answer = { status: 500 };
      const { body } = await service.upload('a.docx', docxOf('Ours.'));
      expect([body.converted.mimeType, body.warnings]).toEqual([
        'text/markdown',
        [expect.stringContaining('instead of PDF')],
      ]);
    }));
});
