import { jest } from '@jest/globals';
import sharp from 'sharp';
import { download, form, statusOf } from '../support/client.js';
import { recordingOf } from '../support/samples.js';
import { DAY, onBothStacks } from '../support/service.js';

const KEY = { 'x-functions-key': 'key' };
const photo = () =>
  sharp({ create: { width: 1200, height: 800, channels: 3, background: 'teal' } })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();

afterEach(() => jest.restoreAllMocks());

onBothStacks(
  (service) => {
    const add = async (id, files, headers) =>
      (
        await service.call('POST', `/v1/files/${id}`, {
          body: form(files, {}, 'files'),
          headers: { ...KEY, ...headers },
        })
      ).body;
    const get = (path) => download(service.url + path, { headers: KEY });
    const expand = (content) =>
      service.call('POST', '/v1/chat/expand', { json: { messages: [{ content }] }, headers: KEY });
    const hears = (text) =>
      jest
        .spyOn(service.services.providers, 'transcribe')
        .mockResolvedValue({ text, reader: 'test', warnings: [], segments: [] });

    test('a picture is described, served, made small, and outlives delete_files but not its bucket', async () => {
      const bytes = await photo();
      const { files, media } = await add('p', [
        ['my é.jpg', bytes],
        ['a.txt', 'Words.'],
      ]);
      expect([files, media]).toEqual([
        ['my é.jpg', 'a.txt'],
        [{ name: 'my é.jpg', url: expect.any(String), width: 800, height: 1200 }],
      ]);
      jest
        .spyOn(service.services.converter, 'convert')
        .mockResolvedValue({ text: 'Read.', reader: 'test', warnings: [] });
      await get('/v1/files/p');
      for (const served of [await download(media[0].url), await get('/files/p/media/my%20%C3%A9.jpg')])
        expect([served.headers.get('content-type'), served.bytes.equals(bytes)]).toEqual(['image/jpeg', true]);
      expect(await sharp((await get('/files/p/thumbnail/my%20%C3%A9.jpg')).bytes).metadata()).toMatchObject({
        width: 267,
        height: 400,
      });

      for (const kind of ['media', 'thumbnail']) {
        expect(await statusOf(`${service.url}/files/p/${kind}/my%20%C3%A9.jpg`)).toBe(401);
        for (const path of ['a.txt', 'my%20%C3%A9.jpg?contextId=other'])
          expect((await get(`/files/p/${kind}/${path}`)).status).toBe(404);
      }
      await service.call('DELETE', '/v1/files/p', { headers: KEY });
      expect(await statusOf(media[0].url)).toBe(404);
    });

    test("a browser's recording gets a name and its words, and is transcribed once", async () => {
      const transcribe = hears('[00:00:00] Guten\n\n[00:00:04] Morgen.');
      const files = [['blob', await recordingOf('.wav', { seconds: 1 })]];
      for (let sent = 0; sent < 2; sent++)
        expect((await add('r', files, { 'x-recognition-language': 'de-DE' })).media).toEqual([
          { name: 'blob.wav', url: expect.any(String), text: 'Guten Morgen.' },
        ]);
      expect((await get('/v1/files/r')).text).toBe('```blob.wav\n[00:00:00] Guten\n\n[00:00:04] Morgen.\n```\n\n');
      expect(transcribe.mock.calls.map(([{ language }]) => language)).toEqual(['de-DE']);
    });

    test('a chat request gets each kind of part, also one too large to parse on the main thread', async () => {
      const [picture, sound] = [await photo(), await recordingOf('.wav', { seconds: 4 })];
      hears('');
      await add('c', [
        ['a.jpg', picture],
        ['b.wav', sound],
      ]);
      const typed = { type: 'image_url', bucket_id: 'c', image_url: { url: `data:,${'é'.repeat(400_000)}` } };
      const { body } = await expand([
        { bucket_id: 'c', name: 'a.jpg', url: 'x' },
        typed,
        { bucket_id: 'c', name: 'b.wav' },
        { bucket_id: 'c', name: 'b.wav', text: 'Said.' },
      ]);
      expect(body.messages[0].content).toEqual([
        { type: 'image_url', image_url: { url: `data:image/jpeg;base64,${picture.toString('base64')}` } },
        typed,
        { type: 'input_audio', input_audio: { format: 'wav', data: sound.toString('base64') } },
        { type: 'text', text: 'Said.' },
      ]);
      expect((await expand([{ bucket_id: 'c', name: 'missing.png' }])).status).toBe(404);
      expect(
        (await service.call('POST', '/v1/chat/expand', { body: `{"a":"${'x'.repeat(400_000)}`, headers: KEY })).body
          .error.code,
      ).toBe('invalid_body');
    });

    test('a POST that is sent again adds nothing, and starts its 30 days anew', async () => {
      const files = [
        ['a.txt', 'One.'],
        ['a.txt', 'Two.'],
      ];
      await add('again', files);
      const { text } = await get('/v1/files/again');
      service.advanceClock(20 * DAY);
      expect((await add('again', files)).files).toEqual(['a.txt', 'a.txt']);
      service.advanceClock(20 * DAY);
      await service.cleanup();
      expect([(await get('/v1/files/again')).text, text.match(/One|Two/g)]).toEqual([text, ['One', 'Two']]);
    });
  },
  { API_KEY: 'key' },
);
