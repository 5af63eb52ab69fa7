import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { collectBytes } from '#lib/async/byte-streams.js';
import { download, eventually, form, statusOf } from '../support/client.js';
import { docxOf, encryptedWorkbook, opaqueBytes, xlsxOf } from '../support/samples.js';
import { onBothStacks } from '../support/service.js';

const MIB = 2 ** 20;
const multipart = (...parts) => parts.map((part) => `--b\r\nContent-Disposition: form-data; ${part}\r\n`).join('');

onBothStacks(
  (service, { mirrored }) => {
    const post = (body, query) =>
      service.call('POST', '/api/upload', {
        body,
        query,
        headers: { 'content-type': 'multipart/form-data; boundary=b' },
      });

    test('stores a file under its request, and replies with every field', async () => {
      const { status, body } = await service.upload('Notes.TXT', 'héllo', {
        hash: 'u1',
        contextId: 'user',
        requestId: 'req',
        container: 'ignored',
      });
      const name = service.nameOf(body.url);
      expect(name).toMatch(/^req\/[\da-f-]{36}\.txt$/);
      const record = {
        filename: 'Notes.TXT',
        displayFilename: 'Notes.TXT',
        url: body.url,
        ...(mirrored && { gcs: `gs://cortextempfiles/${name}` }),
        hash: 'u1',
        contextId: 'user',
        requestId: 'req',
        mimeType: 'text/plain',
        permanent: false,
        expiresAt: body.expiresAt,
      };
      expect([status, body]).toEqual([
        200,
        { ...record, message: "File 'Notes.TXT' uploaded successfully.", shortLivedUrl: expect.any(String) },
      ]);
      expect(await service.recordOf('u1', 'user')).toEqual({
        ...record,
        timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
      });
      expect(await service.services.primary.retentionOf(name)).toBe('temporary');
      expect(await service.namesIn('req', service.services.mirror)).toEqual([name]);
      const minutesLeft = async (link) =>
        Math.round(((await service.services.links.expiryOf(link)) - Date.now()) / 60_000);
      expect([await minutesLeft(body.shortLivedUrl), await minutesLeft(body.url)]).toEqual([5, 30 * 24 * 60]);
      for (const link of [body.url, body.shortLivedUrl]) {
        const file = await download(link);
        expect([file.text, file.headers.get('content-type')]).toEqual(['héllo', 'text/plain; charset=utf-8']);
      }
    });

    test('needs no hash or requestId, takes any field name and any type', async () => {
      const bytes = opaqueBytes(5000);
      const { body } = await service.call('POST', '/api/upload', { body: form([['data', bytes]], {}, 'whatever') });
      expect(body).toMatchObject({
        mimeType: 'application/octet-stream',
        requestId: expect.stringMatching(/^[\da-f-]{36}$/),
      });
      expect(body).not.toHaveProperty('hash');
      expect((await download(body.url)).bytes.equals(bytes)).toBe(true);
    });

    test('serves legacy text with its own charset', async () => {
      const { body } = await service.upload(
        'menu.txt',
        Buffer.from('Le café crème est déjà prêt, à côté du gâteau.', 'latin1'),
      );
      expect((await download(body.url)).headers.get('content-type')).toBe('text/plain; charset=windows-1252');
    });

    test.each(['会議の記録.txt', 'تقرير 2024.txt', 'a#b?c=d&e 100%.txt', 'say "hi"; x=y.txt', '😀.txt'])(
      'keeps the name %s',
      async (name) => {
        const { body } = await service.upload(name, 'content');
        expect([body.filename, body.displayFilename]).toEqual([name, name]);
        const file = await download(body.url);
        const disposition = file.headers.get('content-disposition');
        expect(file.text).toBe('content');
        expect(decodeURIComponent(/filename\*=UTF-8''(.*)$/.exec(disposition)[1])).toBe(name);
        expect(disposition).toMatch(/^inline; filename=("[^"\\]*"|[\w.]+); filename\*=[\w%'.!~&#-]+$/);
      },
    );

    test('cuts a long name to 200 characters, between characters, and keeps its extension', async () => {
      const { body } = await service.upload(`${'😀'.repeat(150)}.json`, '{}');
      expect(body.filename).toBe(`${'😀'.repeat(97)}.json`);
    });

    test('gives a Word file a Markdown version, and a workbook a CSV one', async () => {
      const word = (await service.upload('a.docx', docxOf('First.', 'Second.'), { requestId: 'office' })).body;
      expect(word.converted).toMatchObject({
        mimeType: 'text/markdown',
        url: expect.stringMatching(/\/office\/.*\.md\?/),
      });
      expect(word.converted.gcs).toBe(
        mirrored ? `gs://cortextempfiles/${service.nameOf(word.converted.url)}` : undefined,
      );
      expect((await download(word.converted.shortLivedUrl)).text.trim()).toBe('First.\n\nSecond.');
      const book = (
        await service.upload(
          'b.xlsx',
          xlsxOf({
            Sales: [
              ['item', 'n'],
              ['tea, green', 2],
            ],
            Costs: [['x']],
          }),
        )
      ).body;
      expect(book.converted).toMatchObject({ mimeType: 'text/csv', url: expect.stringMatching(/\.csv\?/) });
      expect((await download(book.converted.url)).text).toMatch(
        /^Sheet: Sales\nitem,n\n"tea, green",2\n+Sheet: Costs\nx\n?$/,
      );
    });

    test('keeps an upload whose conversion fails', async () => {
      const bytes = encryptedWorkbook();
      const { status, body } = await service.upload('locked.xlsx', bytes, { hash: 'locked' });
      expect([status, body.converted, body.conversionErrorCode]).toEqual([200, undefined, 'document_encrypted']);
      expect(body.conversionError).toMatch(/encrypted|password/i);
      expect((await download(body.url)).bytes.equals(bytes)).toBe(true);
    });

    test("takes a known hash again: both URLs work, and Cortex's fields and the retention stay", async () => {
      const { records, primary } = service.services;
      const first = (await service.upload('v1.docx', docxOf('One'), { hash: 'again' })).body;
      await service.setRetention('again', 'permanent');
      await records.update(await records.find({ hash: 'again' }), (record) => ({
        ...record,
        id: 'x',
        tags: [],
        notes: 'mine',
      }));
      const second = (await service.upload('v2.txt', 'Two', { hash: 'again' })).body;
      expect(second).toMatchObject({ permanent: true, filename: 'v2.txt' });
      expect(await primary.retentionOf(service.nameOf(second.url))).toBe('permanent');
      const record = await service.recordOf('again');
      expect(record).toMatchObject({ url: second.url, permanent: true, id: 'x', tags: [], notes: 'mine' });
      expect(record).not.toHaveProperty('converted');
      const links = [first.url, first.converted.url, second.url];
      expect(await Promise.all(links.map(statusOf))).toEqual([200, 200, 200]);
      await service.delete({ hash: 'again' });
      expect(await Promise.all(links.map(statusOf))).toEqual([404, 404, 404]);
    });

    test.each([
      ['in the query', { requestId: 'large-a' }, {}],
      ['after the file', {}, { requestId: 'large-b' }],
    ])('streams a large file with its requestId %s', async (_where, query, fields) => {
      const bytes = opaqueBytes(18 * MIB);
      const before = await service.namesIn();
      const { body } = await service.call('POST', '/api/upload', {
        query,
        body: form([['big.bin', bytes]], { hash: 'large', ...fields }),
      });
      const name = service.nameOf(body.url);
      expect(name.split('/')[0]).toBe(query.requestId ?? fields.requestId);
      expect((await service.namesIn()).filter((each) => !before.includes(each))).toEqual([name]);
      expect((await service.services.primary.stat(name)).facts).toMatchObject({
        role: 'original',
        hash: 'large',
        filename: 'big.bin',
      });
      expect((await download(body.url)).bytes.equals(bytes)).toBe(true);
      if (mirrored) expect((await collectBytes(service.services.mirror.read(name))).equals(bytes)).toBe(true);
    });

    test('lets the query win a clash with a field', async () => {
      const { body } = await service.upload('a.txt', 'x', { hash: 'field' }, '/api/upload?hash=query');
      expect(body.hash).toBe('query');
    });

    describe('bad input leaves nothing behind', () => {
      let before;
      beforeEach(async () => (before = await service.namesIn()));
      afterEach(async () => {
        await eventually(async () => (await service.scratchEntries()).length === 0);
        expect(await service.namesIn()).toEqual(before);
        expect((await service.call('GET', '/health')).status).toBe(200);
      });
      const file = 'name="f"; filename="a.txt"\r\n\r\ncontent';

      test.each([
        ['no body', () => service.call('POST', '/api/upload'), 'No file provided in request'],
        [
          'a JSON body',
          () => service.call('POST', '/api/CortexFileHandler', { json: { hash: 'h' } }),
          'No file provided in request',
        ],
        [
          'bare bytes',
          () => service.call('POST', '/file-handler', { body: opaqueBytes(2 * MIB) }),
          'No file provided in request',
        ],
        [
          'only fields',
          () => service.call('POST', '/api/upload', { body: form([], { hash: 'h' }) }),
          'No file provided in request',
        ],
        ['an empty file', () => service.upload('a.txt', ''), 'Invalid file: file is empty'],
        ['a blank name', () => service.upload('  ', 'x'), 'Invalid file: missing filename'],
        ['no name', () => service.upload('', 'x'), 'Invalid file: missing filename'],
        [
          'an empty name',
          () => post(`${multipart('name="file"; filename=""\r\nContent-Type: text/plain\r\n\r\nx')}--b--`),
          'Invalid file: missing filename',
        ],
        ['two files', () => post(`${multipart(file, file)}--b--`), 'Invalid file: send one file in each request'],
        [
          'a path as requestId',
          () => service.upload('a.txt', 'x', { requestId: '../x' }),
          'The parameter requestId must be a plain name, not a path',
        ],
        ['a body cut inside the file', () => post(multipart(file)), expect.stringContaining('cut short')],
        [
          'a body cut after the file',
          () => post(multipart(file, 'name="hash"\r\n\r\nh')),
          expect.stringContaining('cut short'),
        ],
        [
          'a large body cut short',
          () => post(Buffer.concat([Buffer.from(multipart(file)), opaqueBytes(17 * MIB)])),
          expect.stringContaining('cut short'),
        ],
        ['a broken part header', () => post('--b\r\n: :\r\n\r\nx\r\n--b--'), expect.stringContaining('malformed')],
        [
          'no boundary',
          () => service.call('POST', '/api/upload', { body: 'x', headers: { 'content-type': 'multipart/form-data' } }),
          'No file provided in request',
        ],
      ])('%s is a 400', async (_case, send, message) => {
        const { status, text, headers } = await send();
        expect([status, text]).toEqual([400, message]);
        expect(headers.get('content-type')).toBe('text/plain; charset=utf-8');
        expect(headers.get('x-error-code')).toMatch(/^invalid_/);
      });

      test('a file, a field or a count of fields over its limit is a 413', async () => {
        const chunked = new Response(form([['a.bin', opaqueBytes(21 * MIB)]]));
        const replies = [
          await service.upload('a.bin', opaqueBytes(20 * MIB + 1)),
          await service.call('POST', '/api/upload', { body: chunked.body, headers: chunked.headers, duplex: 'half' }),
          await service.upload('a.txt', 'x', { notes: 'x'.repeat(70_000) }),
          await service.upload('a.txt', 'x', Object.fromEntries(Array.from({ length: 101 }, (_, n) => [`f${n}`, 'x']))),
        ];
        expect(replies.map(({ status }) => status)).toEqual([413, 413, 413, 413]);
        expect(replies[0].text).toBe('The file is larger than the limit of 20 MB');
      });

      const open = (headers) => {
        const socket = connect(new URL(service.url).port, '127.0.0.1');
        socket.write(
          `POST /api/upload HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\n${headers}\r\n\r\n`,
        );
        return socket;
      };

      test('a declared size over the limit is refused before the body is sent', async () => {
        expect(await text(open(`Content-Length: ${2 ** 31}\r\nExpect: 100-continue`))).toMatch(/^HTTP\/1.1 413 /);
      });

      test('a caller that hangs up mid-file', async () => {
        const socket = open('Content-Length: 1000000');
        socket.write(multipart(file) + 'x'.repeat(100_000));
        await eventually(async () => (await service.scratchEntries()).length > 0);
        socket.destroy();
        await eventually(() => service.logs.at(-1).includes('"code":"invalid_body"'));
      });
    });
  },
  { MAX_FILE_MB: '20' },
);
