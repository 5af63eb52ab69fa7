import { download, eventually, startOrigin, statusOf } from '../support/client.js';
import { zipOf } from '../support/containers.js';
import { freePort } from '../support/processes.js';
import { listenToProgress } from '../support/progress.js';
import { listen } from '../support/recordings.js';
import { docxOf, encryptedWorkbook, opaqueBytes, pdfOf, pngOf, recordingOf, xlsxOf } from '../support/samples.js';
import { DAY, onBothStacks } from '../support/service.js';

let origin;
beforeAll(async () => (origin = await startOrigin()));
afterAll(() => origin.close());

onBothStacks((service, { mirrored }) => {
  let progress;
  beforeAll(async () => (progress = await listenToProgress(service.cloud?.redis)));
  afterAll(() => progress.close());
  afterEach(async () => expect(await service.scratchEntries()).toEqual([]));

  const process = (uri, query) => service.process({ uri, requestId: 'work', ...query });
  const outcome = ({ status, text }) => [status, text];
  const progressOf = (requestId) =>
    eventually(() => {
      const messages = progress.on(`requestProgress:${requestId}`);
      return (messages.at(-1)?.progress === 1 || messages.at(-1)?.error) && messages;
    });

  describe('a document', () => {
    test('becomes chunks that end at sentences and join back, and nothing is stored', async () => {
      const text = Array.from({ length: 900 }, (_, n) => `This is sentence number ${n}.`).join(' ');
      const { body } = await process(origin.serve('/long.txt', text), { requestId: 'chunks' });
      expect(body.join('')).toBe(text);
      expect(body.map((chunk) => chunk.length <= 10_000 && /\.\s*$/.test(chunk))).toEqual([true, true, true]);
      expect(await service.namesIn('chunks')).toEqual([]);
      expect((await progressOf('chunks')).at(-1)).toMatchObject({ requestId: 'chunks', progress: 1 });
      expect(progress.on('requestProgress')).toEqual([]);
    });

    test('is typed by its bytes, whatever its name and header say', async () => {
      const { body, headers } = await process(
        origin.serve('/song.mp3', pdfOf('Not a song at all.'), { 'content-type': 'audio/mpeg' }),
      );
      expect(body.join('')).toContain('Not a song at all.');
      expect(headers.get('x-reader')).toMatch(/pdf/);
    });

    test.each([
      ['a.docx', () => docxOf('Saved words.'), '.md', 'Saved words.'],
      ['a.xlsx', () => xlsxOf({ S: [['a', 1]] }), '.csv', 'Sheet: S\na,1'],
      ['a.json', () => Buffer.from('\ufeff{"é": 1}', 'utf16le'), '.json', '{"é": 1}'],
    ])('%s is saved as text in the primary store only', async (name, make, extension, text) => {
      const requestId = `save${extension}`;
      const { body } = await process(origin.serve(`/${name}`, make()), { save: true, requestId });
      expect(body.blobName).toMatch(new RegExp(`^${requestId}/[\\da-f-]+\\${extension}$`));
      for (const link of [body.url, body.shortLivedUrl]) expect((await download(link)).text.trim()).toBe(text);
      if (mirrored) expect(await service.namesIn(requestId, service.services.mirror)).toEqual([]);
    });

    test('saving removes a temporary original and its record, but not a permanent one', async () => {
      const temporary = (await service.upload('t.docx', docxOf('T'), { hash: 'temporary' })).body;
      const permanent = (await service.upload('p.docx', docxOf('P'), { hash: 'permanent' })).body;
      await service.setRetention('permanent', 'permanent');
      for (const { url } of [temporary, permanent]) expect((await process(url, { save: true })).status).toBe(200);
      expect(await Promise.all([temporary.url, temporary.converted.url, permanent.url].map(statusOf))).toEqual([
        404, 404, 200,
      ]);
      expect([await service.recordOf('temporary'), (await service.recordOf('permanent')).url]).toEqual([
        undefined,
        permanent.url,
      ]);
    });

    test('saving keeps an original that was only partly read', async () => {
      const { url } = (await service.upload('a.zip', zipOf({ 'a.txt': 'Read.', 'b.xlsx': encryptedWorkbook() }))).body;
      const { body } = await process(url, { save: true });
      expect([body.warnings.at(-1), await statusOf(url)]).toEqual([expect.stringContaining('original was kept'), 200]);
    });

    test('that is encrypted or damaged is a 500 that says so, and a failed save keeps the original', async () => {
      const { url } = (await service.upload('locked.xlsx', encryptedWorkbook())).body;
      const locked = await process(url, { save: true, requestId: 'failing' });
      const damaged = await process(origin.serve('/damaged.pdf', '%PDF-1.7\nnothing more'));
      expect([locked, damaged].map(({ status, headers }) => [status, headers.get('x-error-code')])).toEqual([
        [500, 'document_encrypted'],
        [500, 'document_unreadable'],
      ]);
      expect(await statusOf(url)).toBe(200);
      expect((await progressOf('failing')).at(-1)).toMatchObject({ error: locked.text });
    });

    if (mirrored) {
      test('is read from a gs:// address, which gives no right to delete it', async () => {
        const { gcs, url } = (await service.upload('g.txt', 'From the mirror.')).body;
        expect((await process(gcs)).body).toEqual(['From the mirror.']);
        expect([(await process(gcs, { save: true })).status, await statusOf(url)]).toEqual([200, 200]);
      });
    }
  });

  test('an image is passed on unchanged, or read when saved', async () => {
    const png = await pngOf('Invoice total 42 dollars');
    const uri = origin.serve('/picture', png);
    const { body } = await process(uri);
    expect(body).toEqual([
      {
        uri: expect.stringMatching(/\/work\/chunk-1-\w+\.png\?/),
        shortLivedUrl: expect.any(String),
        offset: 0,
        duration: 0,
        gcs: mirrored ? expect.any(String) : undefined,
      },
    ]);
    expect((await download(body[0].uri)).bytes.equals(png)).toBe(true);
    expect((await download((await process(uri, { save: true })).body.url)).text).toContain('Invoice total 42 dollars');
  });

  describe('a recording', () => {
    test('becomes 500-second MP3 chunks in both stores, with the progress that Cortex expects', async () => {
      const uri = origin.serve('/talk', await recordingOf('.wav', { seconds: 503, args: '-ar 8000 -ac 1' }));
      const { body } = await process(uri, { requestId: 'talk', save: true, audio: 'speech' });
      expect(body.map(({ offset, duration }) => [Math.round(offset), Math.round(duration)])).toEqual([
        [0, 500],
        [500, 3],
      ]);
      const names = body.map((chunk) => service.nameOf(chunk.uri));
      expect(names).toEqual([1, 2].map((n) => expect.stringMatching(new RegExp(`^talk/chunk-${n}-\\w+\\.mp3$`))));
      expect(body.map(({ gcs }) => gcs)).toEqual(
        names.map((name) => (mirrored ? `gs://cortextempfiles/${name}` : undefined)),
      );
      expect(await service.namesIn('talk', service.services.mirror)).toEqual(names);
      const last = await download(body[1].shortLivedUrl);
      expect(last.headers.get('content-type')).toBe('audio/mpeg');
      expect((await listen(last.bytes)).seconds).toBeCloseTo(3, 0);

      const own = (await progressOf('talk')).map((message) => message.progress);
      expect(own).toEqual(own.toSorted((a, b) => a - b));
      expect(progress.on('requestProgress')).toMatchObject(
        [1, 2, 3, 4].map((step) => ({
          requestId: 'talk',
          progress: step / 8,
          completedCount: step,
          totalCount: 8,
          numberOfChunks: 2,
        })),
      );
    });

    test('takes a chunk length, from a video in our own storage', async () => {
      const { url } = (await service.upload('clip.mp4', await recordingOf('.mp4', { seconds: 6, video: true }))).body;
      const { body } = await process(url, { chunkSeconds: 2 });
      expect(body.map(({ offset }) => Math.round(offset))).toEqual([0, 2, 4]);
    });

    test('that cannot be decoded, or has no sound, is a 500 without our paths', async () => {
      const broken = await process(
        origin.serve('/broken.mp4', (await recordingOf('.mp4', { seconds: 2 })).subarray(0, 600)),
      );
      const silent = await process(
        origin.serve('/silent.mp4', await recordingOf('.mp4', { seconds: 1, video: true, audio: false })),
      );
      expect(outcome(broken)).toEqual([
        500,
        expect.stringMatching(/^Error processing media file(?!.*(tmp|ffmpeg version))/s),
      ]);
      expect(outcome(silent)).toEqual([500, expect.stringMatching(/^Error processing media file.*no audio/)]);
    });

    test('leaves no chunk stored when one of them fails', async () => {
      const { primary } = service.services;
      const put = primary.put.bind(primary);
      primary.put = (name, ...rest) =>
        name.includes('chunk-3-') ? Promise.reject(new Error('disk fault at /secret')) : put(name, ...rest);
      const reply = await process(origin.serve('/five.wav', await recordingOf('.wav', { seconds: 5 })), {
        requestId: 'partial',
        chunkSeconds: 1,
      });
      delete primary.put;
      expect(outcome(reply)).toEqual([500, 'Internal server error']);
      expect([await service.namesIn('partial'), await service.namesIn('partial', service.services.mirror)]).toEqual([
        [],
        [],
      ]);
    });
  });

  test.each([
    [{ uri: undefined }, 'Please pass a uri and requestId on the query string or in the request body'],
    [{ requestId: undefined }, 'Please pass a uri and requestId on the query string or in the request body'],
    [{ uri: 'not a url' }, 'Invalid URL format'],
    [{ uri: 'file:///etc/passwd' }, 'Invalid URL protocol - only HTTP, HTTPS, and GCS URLs are supported'],
    [{ uri: `http://127.0.0.1/${'a'.repeat(1024)}` }, 'URL pathname is too long'],
    [{ fetch: 'not a url' }, 'Invalid or inaccessible URL'],
    [{ save: 'perhaps' }, 'The parameter save must be true or false'],
    [{ chunkSeconds: 'long' }, 'The parameter chunkSeconds must be a number from 1 to 1400'],
    [{ audio: 'loud' }, "The parameter audio must be 'source', 'speech' or 'copy'"],
  ])('%j is a 400', async (query, message) => {
    expect(outcome(await process(`${origin.url}/unused`, query))).toEqual([400, message]);
  });

  test('an unreachable URL, a private one, an empty file and an unknown type are each a 400', async () => {
    const replies = [
      await service.process({ fetch: `${origin.url}/missing` }),
      await process(`http://127.0.0.1:${await freePort()}/a.pdf`),
      await process(origin.serve('/private', 'x').replace('127.0.0.1', 'localhost')),
      await process(origin.serve('/empty', '')),
      await process(origin.serve('/unknown', opaqueBytes(4000))),
    ];
    expect(replies.map(({ status, headers }) => `${status} ${headers.get('x-error-code')}`)).toEqual(
      ['url_unreachable', 'url_unreachable', 'url_forbidden', 'invalid_file', 'unsupported_type'].map(
        (code) => `400 ${code}`,
      ),
    );
    expect(replies[0].text).toBe('Invalid or inaccessible URL: the server answered 404');
  });

  describe('fetch', () => {
    const hitsOn = (url) => origin.hits.filter((hit) => url.endsWith(hit)).length;

    test.each(['fetch', 'load', 'restore'])(
      '%s stores a file as an upload would, and caches it under the URL',
      async (operation) => {
        const url = origin.serve(`/${mirrored}/${operation}/report.php`, docxOf('Fetched.'));
        const { body } = await service.process({ [operation]: url, contextId: 'c', requestId: 'mine' });
        expect(body).toMatchObject({
          message: "File 'report.docx' uploaded successfully.",
          requestId: 'mine',
          contextId: 'c',
          permanent: false,
        });
        expect(service.nameOf(body.url)).toMatch(/^(?!mine\/).*\.docx$/);
        expect((await download(body.converted.url)).text.trim()).toBe('Fetched.');
        await service.delete({ requestId: 'mine' });
        service.advanceClock(DAY);
        expect([(await service.process({ fetch: url, contextId: 'c' })).body.url, hitsOn(url)]).toEqual([body.url, 1]);
        await eventually(async () => Date.parse((await service.recordOf(url, 'c')).timestamp) > Date.now() + DAY / 2);
        expect([
          (await service.process({ fetch: url, contextId: 'other' })).body.url === body.url,
          hitsOn(url),
        ]).toEqual([false, 2]);
      },
    );

    test.each([
      ['2305.03393v1', '2305.03393v1.pdf'],
      ['Paper.PDF', 'Paper.PDF'],
      ['paper.html', 'paper.pdf'],
    ])('names a PDF served as %s %s', async (served, filename) => {
      expect((await service.process({ fetch: origin.serve(`/names/${served}`, pdfOf('x')) })).body.filename).toBe(
        filename,
      );
    });

    test('caches under a hash when given, and downloads again once the file is gone', async () => {
      const url = origin.serve(`/${mirrored}/hashed.txt`, 'Hashed.');
      const { body } = await service.process({ fetch: url, hash: 'fetched' });
      expect([body.hash, (await service.checkHash('fetched')).body.url, await service.recordOf(url)]).toEqual([
        'fetched',
        body.url,
        undefined,
      ]);
      await service.delete({ hash: 'fetched' });
      expect([
        (await download((await service.process({ fetch: url, hash: 'fetched' })).body.url)).text,
        hitsOn(url),
      ]).toEqual(['Hashed.', 2]);
    });

    test("keeps a URL's signature out of the blob, and still expires its record", async () => {
      const url = `${origin.serve('/secret.txt', 'Text.')}?sig=s3cret`;
      const { body } = await service.process({ fetch: url });
      expect(JSON.stringify([...(await download(body.shortLivedUrl)).headers])).not.toContain('s3cret');
      expect(await service.recordOf(url)).toBeDefined();
      service.advanceClock(31 * DAY);
      await service.cleanup();
      expect([await statusOf(body.url), await service.recordOf(url)]).toEqual([404, undefined]);
    });

    test('caches a URL too long to be a key, and copies a file of our own', async () => {
      const url = `${origin.serve('/signed.txt', 'Signed.')}?sig=${mirrored}${'x'.repeat(3000)}`;
      const first = (await service.process({ fetch: url })).body;
      expect([(await service.process({ fetch: url })).body.url, hitsOn(url)]).toEqual([first.url, 1]);
      const copy = (await service.process({ fetch: first.url })).body;
      expect([copy.filename, (await download(copy.url)).text, await statusOf(first.url)]).toEqual([
        'signed.txt',
        'Signed.',
        200,
      ]);
    });
  });
});
