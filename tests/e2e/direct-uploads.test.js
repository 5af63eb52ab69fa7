import { reindex } from '#lib/files/reindex.js';
import { download, statusOf } from '../support/client.js';
import { listen } from '../support/recordings.js';
import { docxOf, opaqueBytes, recordingOf } from '../support/samples.js';
import { DAY, HOUR, onBothStacks } from '../support/service.js';

onBothStacks(
  (service, { mirrored }) => {
    const begin = async (json) => (await service.call('POST', '/api/uploads', { json })).body;
    const put = async ({ uploadUrl, method, headers }, body) =>
      (await download(uploadUrl, { method, headers, body })).status;
    const complete = ({ id }, json) => service.call('POST', `/api/uploads/${id}/complete`, { json });

    test('a completed upload is tagged, mirrored, converted and recorded like any other', async () => {
      const bytes = docxOf('Direct.');
      const ticket = await begin({ filename: 'résumé.docx', size: bytes.length, contextId: 'c', requestId: 'direct' });
      expect((await complete(ticket)).status).toBe(409);
      expect(await put(ticket, bytes)).toBe(201);
      const { body } = await complete(ticket, { hash: 'direct' });
      const ordinary = (await service.upload('résumé.docx', bytes, { hash: 'ordinary', contextId: 'c' })).body;
      expect(Object.keys(body)).toEqual(Object.keys(ordinary));
      expect(body).toMatchObject({
        message: ordinary.message,
        mimeType: ordinary.mimeType,
        hash: 'direct',
        requestId: 'direct',
      });
      const file = await download(body.url);
      expect([file.bytes, file.headers.get('content-type')]).toEqual([bytes, ordinary.mimeType]);
      expect(await service.services.primary.retentionOf(service.nameOf(body.url))).toBe('temporary');
      if (mirrored) expect(await service.namesIn('direct', service.services.mirror)).toHaveLength(2);
      expect((await complete(ticket)).body.url).toBe(body.url);
      service.advanceClock(2 * DAY);
      await service.cleanup();
      expect(
        (await download((await service.checkHash('direct', { contextId: 'c' })).body.shortLivedUrl)).text.trim(),
      ).toBe('Direct.');
      service.advanceClock(29 * DAY);
      await service.cleanup();
      expect([await service.namesIn('direct'), await service.recordOf('direct', 'c')]).toEqual([[], undefined]);
    });

    test('the link writes one new blob, and can neither read nor replace it', async () => {
      const ticket = await begin({ filename: 'a.txt' });
      expect(await put({ ...ticket, uploadUrl: ticket.uploadUrl.replace('.txt?', '.exe?') }, 'other')).toBe(403);
      await put(ticket, 'first');
      expect([await put(ticket, 'second'), await statusOf(ticket.uploadUrl)]).toEqual([mirrored ? 403 : 409, 403]);
      const { url } = (await complete(ticket)).body;
      expect([await put({ ...ticket, uploadUrl: url }, 'third'), (await download(url)).text]).toEqual([403, 'first']);
    });

    test('a wrong, empty or excessive size is refused and leaves nothing', async () => {
      expect((await service.call('POST', '/api/uploads', { json: { filename: 'a', size: 2 ** 30 } })).status).toBe(413);
      expect((await service.call('POST', '/api/uploads', { json: {} })).text).toBe(
        'The parameter filename is required',
      );
      for (const [size, content, message] of [
        [9, 'short', '9 bytes were announced but 5 arrived'],
        [undefined, '', 'file is empty'],
      ]) {
        const ticket = await begin({ filename: 'a.txt', size, requestId: 'refused' });
        await put(ticket, content);
        expect(await complete(ticket)).toMatchObject({ status: 400, text: `Invalid file: ${message}` });
      }
      const unannounced = await begin({ filename: 'a.bin', requestId: 'refused' });
      const status = await put(unannounced, opaqueBytes(25 * 2 ** 20));
      expect(mirrored ? (await complete(unannounced)).status : status).toBe(413);
      expect([await service.namesIn('refused'), (await complete({ id: 'unknown' })).status]).toEqual([[], 404]);
    });

    test('one that is never completed is cleaned up, even if it lands after the first look', async () => {
      const [prompt, slow] = [
        await begin({ filename: 'a.txt', requestId: 'abandoned' }),
        await begin({ filename: 'b.txt', requestId: 'abandoned' }),
      ];
      await put(prompt, 'x');
      service.advanceClock(1.5 * HOUR);
      await service.cleanup();
      expect(await service.namesIn('abandoned')).toEqual([]);
      service.resetClock();
      expect(await put(slow, 'x')).toBe(201);
      service.advanceClock(3 * HOUR);
      await service.cleanup();
      expect(await service.namesIn('abandoned')).toEqual([]);
    });

    test('metadata set through the link is never believed', async () => {
      const forged = { role: 'original', hash: 'forged', context: 'victim', expires: '2999-01-01T00:00:00Z' };
      const send = async (plan) => {
        const ticket = await begin({ filename: 'a.txt', requestId: 'forged', ...plan });
        for (const [name, value] of Object.entries(forged)) ticket.headers[`x-ms-meta-${name}`] = value;
        await put(ticket, 'content');
        return ticket;
      };
      expect((await complete(await send({ size: 3 }))).status).toBe(400);
      const { url } = (await complete(await send())).body;
      await send();
      await service.run(reindex);
      expect(await service.recordOf('forged', 'victim')).toBeUndefined();
      service.advanceClock(2 * HOUR);
      await service.cleanup();
      expect(await service.namesIn('forged')).toEqual([service.nameOf(url)]);
    });

    test('a video larger than the temp disk is stored and split', async () => {
      const video = await recordingOf('.mov', { seconds: 30, video: true, args: '-c:v rawvideo -pix_fmt uyvy422' });
      expect(video.length).toBeGreaterThan(Math.max(16 * 2 ** 20, 3 * service.services.tempDisk.maxBytes));
      const ticket = await begin({ filename: 'large.mov' });
      await put(ticket, video);
      const { body } = await service.process({
        uri: (await complete(ticket)).body.url,
        requestId: 'large',
        chunkSeconds: 15,
      });
      const heard = await Promise.all(body.map(async ({ uri }) => (await listen((await download(uri)).bytes)).seconds));
      expect(heard.map(Math.round)).toEqual([15, 15]);
    });
  },
  { MAX_FILE_MB: '24', TEMP_DISK_MB: '4' },
);
