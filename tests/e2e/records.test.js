// Hash checks, delete and retention, and how they treat contexts and older records.
import { download, eventually, statusOf } from '../support/client.js';
import { docxOf } from '../support/samples.js';
import { DAY, onBothStacks } from '../support/service.js';

onBothStacks((service, { mirrored }) => {
  const upload = async (hash, fields, name = 'a.txt', content = `content of ${hash}`) =>
    (await service.upload(name, content, { hash, ...fields })).body;
  const uploadWord = (hash, fields) => upload(hash, fields, 'a.docx', docxOf('Words.'));
  const stores = () => [service.services.primary, service.services.mirror].filter(Boolean);
  const lose = (link, from = stores()) => Promise.all(from.map((store) => store.delete(service.nameOf(link))));
  const tagsOf = async (...links) => [
    ...new Set(
      await Promise.all(links.flatMap((link) => stores().map((store) => store.retentionOf(service.nameOf(link))))),
    ),
  ];
  const outcome = ({ status, text }) => [status, text];

  describe('checkHash', () => {
    test.each(['checkHash', 'generateShortLived'])(
      '%s replies with the upload, a fresh link and a fresh timestamp',
      async (flag) => {
        const { shortLivedUrl, ...uploaded } = await upload(flag, { contextId: 'c' });
        service.advanceClock(DAY);
        const { body } = await service.process({ [flag]: true, hash: flag, contextId: 'c' });
        expect(body).toMatchObject({ ...uploaded, expiresInMinutes: 5 });
        expect([body.url, shortLivedUrl]).not.toContain(body.shortLivedUrl);
        expect((await download(body.shortLivedUrl)).text).toBe(`content of ${flag}`);
        expect(Date.parse(body.timestamp)).toBeGreaterThan(Date.now() + DAY / 2);
        await eventually(async () => (await service.recordOf(flag, 'c')).timestamp === body.timestamp);
      },
    );

    test.each([
      ['15', 15],
      ['0.5', 0.5],
      ['0', 5],
      ['-3', 5],
      ['soon', 5],
      ['Infinity', 5],
    ])('shortLivedMinutes=%s gives %d minutes', async (shortLivedMinutes, minutes) => {
      await upload('minutes');
      const { body } = await service.checkHash('minutes', { shortLivedMinutes });
      expect(body.expiresInMinutes).toBe(minutes);
      expect(((await service.services.links.expiryOf(body.shortLivedUrl)) - Date.now()) / 60_000).toBeCloseTo(
        minutes,
        0,
      );
    });

    test('re-signs the long link only when under a quarter of its life is left', async () => {
      const { url } = await upload('aging');
      service.advanceClock(22 * DAY);
      expect((await service.checkHash('aging')).body.url).toBe(url);
      service.advanceClock(DAY);
      const renewed = (await service.checkHash('aging')).body.url;
      expect([renewed === url, service.nameOf(renewed), await statusOf(renewed)]).toEqual([
        false,
        service.nameOf(url),
        200,
      ]);
      expect((await service.checkHash('aging')).body.url).toBe(renewed);
    });

    test('points the top-level short link at the converted file, and rebuilds that when it is lost', async () => {
      const { converted, url } = await uploadWord('word');
      await service.setRetention('word', 'permanent');
      await lose(converted.url);
      const { body } = await service.checkHash('word');
      expect([body.url, body.conversionError]).toEqual([url, undefined]);
      expect((await download(body.shortLivedUrl)).text.trim()).toBe('Words.');
      expect(await tagsOf(body.converted.url)).toEqual(['permanent']);
    });

    test('drops the record only when no store has the file', async () => {
      await lose((await upload('lost')).url);
      expect(outcome(await service.checkHash('lost'))).toEqual([404, 'Hash lost not found']);
      expect(await service.recordOf('lost')).toBeUndefined();
    });

    if (mirrored) {
      test.each([0, 1])('restores the copy missing from store %d, with its retention and name', async (index) => {
        const { url, gcs } = await upload(`restore${index}`, {}, 'é.txt');
        await service.setRetention(`restore${index}`, 'permanent');
        await lose(url, [stores()[index]]);
        expect((await service.checkHash(`restore${index}`)).body).toMatchObject({ url, gcs });
        expect([await tagsOf(url), (await download(url)).text]).toEqual([['permanent'], `content of restore${index}`]);
        expect((await stores()[index].stat(service.nameOf(url))).facts.filename).toBe('é.txt');
      });
    }

    test('without a hash is a 400', async () => {
      expect(outcome(await service.checkHash(undefined))).toEqual([
        400,
        'Please pass a uri and requestId on the query string or in the request body',
      ]);
    });

    test('clearHash removes the record and leaves the file', async () => {
      const { url } = await upload('clear');
      expect(outcome(await service.process({ clearHash: true, hash: 'clear' }))).toEqual([200, 'Hash clear removed']);
      expect(outcome(await service.process({ clearHash: true, hash: 'clear' }))).toEqual([404, 'Hash clear not found']);
      expect([(await service.checkHash('clear')).status, await statusOf(url)]).toEqual([404, 200]);
    });
  });

  describe('delete', () => {
    test('by hash removes the file, its converted version, the mirrors and the record, even when permanent', async () => {
      await uploadWord('doomed', { requestId: 'doomed', contextId: 'c' });
      await service.setRetention('doomed', 'permanent', { contextId: 'c' });
      const { body } = await service.delete({ hash: 'doomed', contextId: 'c' });
      const deleted = ['primary', 'primary', ...(mirrored ? ['backup', 'backup'] : [])].map((provider) => ({
        provider,
        result: expect.stringContaining('/doomed/'),
      }));
      expect(body).toEqual({
        message: 'File with hash doomed deleted successfully',
        deleted: { hash: 'doomed', filename: 'a.docx', displayFilename: 'a.docx', deleted },
      });
      for (const store of stores()) expect(await service.namesIn('doomed', store)).toEqual([]);
      expect(outcome(await service.delete({ hash: 'doomed', contextId: 'c' }))).toEqual([
        404,
        'File with hash doomed not found',
      ]);
    });

    test('by requestId empties that folder alone, with its records, and spares permanent files', async () => {
      const word = await uploadWord('in-r1', { requestId: 'r1', contextId: 'c' });
      const plain = await upload(undefined, { requestId: 'r1' });
      const [kept, neighbour] = [
        await upload('kept', { requestId: 'r1' }),
        await upload('in-r10', { requestId: 'r10' }),
      ];
      await service.setRetention('kept', 'permanent');
      const { body } = await service.delete({ requestId: 'r1' });
      const addresses = [word, word.converted, plain].flatMap(({ url, gcs }) =>
        [url.split('?')[0], gcs].filter(Boolean),
      );
      expect(body.sort()).toEqual(addresses.sort());
      for (const store of stores()) expect(await service.namesIn('r1', store)).toEqual([service.nameOf(kept.url)]);
      expect(await service.recordOf('in-r1', 'c')).toBeUndefined();
      expect([(await service.checkHash('kept')).status, await statusOf(neighbour.url)]).toEqual([200, 200]);
    });

    test('by requestId leaves a record that has moved on to another request', async () => {
      const [old, current] = [await upload('moved', { requestId: 'm1' }), await upload('moved', { requestId: 'm2' })];
      await service.delete({ requestId: 'm1' });
      expect([await statusOf(old.url), (await service.checkHash('moved')).body.url]).toEqual([404, current.url]);
    });

    test('with both ids, the folder goes and so does that record', async () => {
      await upload('elsewhere', { requestId: 'other' });
      expect((await service.delete({ requestId: 'empty', hash: 'elsewhere' })).body).toEqual([]);
      expect(await service.recordOf('elsewhere')).toBeUndefined();
    });

    test('with neither id is a 400', async () => {
      expect(outcome(await service.delete({}))).toEqual([
        400,
        'Please pass either a requestId or hash in the query string or request body',
      ]);
    });
  });

  describe('setRetention', () => {
    test('retags the file and its converted version in place, in both stores, as often as asked', async () => {
      const { url, gcs, converted } = await uploadWord('retain', { requestId: 'retain' });
      for (const retention of ['permanent', 'permanent', 'temporary']) {
        const { body } = await service.setRetention('retain', retention);
        expect(body).toMatchObject({
          hash: 'retain',
          filename: 'a.docx',
          displayFilename: 'a.docx',
          retention,
          url,
          converted: { url: converted.url },
        });
        expect([body.message, body.gcs, await statusOf(body.shortLivedUrl)]).toEqual([
          `File retention set to ${retention}`,
          gcs,
          200,
        ]);
        expect([await tagsOf(url, converted.url), (await service.recordOf('retain')).permanent]).toEqual([
          [retention],
          retention === 'permanent',
        ]);
      }
      expect(await service.namesIn('retain')).toHaveLength(2);
    });

    test('names the parameter at fault, and the missing hash', async () => {
      expect(outcome(await service.setRetention(undefined, 'permanent'))).toEqual([
        400,
        'The parameter hash is required',
      ]);
      for (const retention of [undefined, 'forever']) {
        expect(outcome(await service.setRetention('h', retention))).toEqual([
          400,
          "The parameter retention must be 'temporary' or 'permanent'",
        ]);
      }
      expect(outcome(await service.setRetention('nothing', 'permanent'))).toEqual([
        404,
        'File with hash nothing not found',
      ]);
    });

    test('leaves the record as it was when there is no file to tag', async () => {
      await lose((await upload('untaggable')).url);
      const before = await service.recordOf('untaggable');
      expect((await service.setRetention('untaggable', 'permanent')).status).toBe(404);
      expect(await service.recordOf('untaggable')).toEqual(before);
    });
  });

  describe('contexts', () => {
    test('keep one hash apart, and hide it from an unscoped caller', async () => {
      const [a, b] = [await upload('same', { contextId: 'a' }), await upload('same', { contextId: 'b' })];
      expect((await service.checkHash('same', { contextId: 'a' })).body.url).toBe(a.url);
      expect([
        (await service.checkHash('same')).status,
        (await service.checkHash('same', { contextId: 'c' })).status,
      ]).toEqual([404, 404]);
      await service.delete({ hash: 'same', contextId: 'a' });
      expect((await service.checkHash('same', { contextId: 'b' })).body.url).toBe(b.url);
    });

    test('may read and keep an unscoped file, but never destroy or replace it', async () => {
      const { url } = await upload('common');
      const scoped = { hash: 'common', contextId: 'guest' };
      expect((await service.checkHash('common', scoped)).body.url).toBe(url);
      expect((await service.setRetention('common', 'permanent', scoped)).status).toBe(200);
      const attempts = [
        await service.delete(scoped),
        await service.process({ clearHash: true, ...scoped }),
        await service.setRetention('common', 'temporary', scoped),
      ];
      expect(attempts.map(({ status }) => status)).toEqual([404, 404, 404]);
      await upload('common', scoped);
      expect(await service.recordOf('common')).toMatchObject({ url, permanent: true });
    });
  });

  describe('a record from the service we replace', () => {
    /** Its blobs sit at the container's root, know nothing of themselves, and are named differently in the mirror. */
    async function plantLegacy(hash) {
      const { primary, mirror, links, state } = service.services;
      const bare = { contentType: 'application/octet-stream', retention: 'temporary', facts: {} };
      await primary.put(`${hash} old.docx`, docxOf('Old words.'), bare);
      await mirror?.put(`g-${hash}.docx`, docxOf('Old words.'), bare);
      const record = {
        url: await links.readLink(`${hash} old.docx`, Date.now() + 20 * DAY),
        filename: 'old.docx',
        gcs: mirror && `gs://cortextempfiles/g-${hash}.docx`,
      };
      await state.swapField('FileStoreMap', `${hash}:cortextempfiles`, undefined, JSON.stringify(record));
      return record;
    }
    const fieldsOf = (hash) => service.services.state.readFields('FileStoreMap', [hash, `${hash}:cortextempfiles`]);

    test('is migrated, converted, retagged and restored', async () => {
      const { url, gcs } = await plantLegacy('legacy');
      const { body } = await service.checkHash('legacy', { contextId: 'anyone' });
      expect([body.url, body.gcs, body.filename, body.displayFilename]).toEqual([url, gcs, 'old.docx', 'old.docx']);
      expect((await download(body.shortLivedUrl)).text.trim()).toBe('Old words.');
      expect(await fieldsOf('legacy')).toEqual([expect.any(String), undefined]);
      if (mirrored) await lose(url, [service.services.primary]);
      expect((await service.setRetention('legacy', 'permanent')).body.url).toBe(url);
      expect([await service.services.primary.retentionOf('legacy old.docx'), await statusOf(url)]).toEqual([
        'permanent',
        200,
      ]);
    });

    test('is deleted with its key and both blobs', async () => {
      const { url } = await plantLegacy('ancient');
      expect((await service.delete({ hash: 'ancient' })).body.deleted.deleted).toHaveLength(stores().length);
      expect([await fieldsOf('ancient'), await statusOf(url)]).toEqual([[undefined, undefined], 404]);
    });

    test.each(['other', 'cortextempfiles'])(
      "in another account's container %s is a miss, and not ours to drop",
      async (hash) => {
        await service.services.records.create({ hash }, { url: `https://account.blob.example/${hash}/a.pdf?sig=x` });
        expect((await service.checkHash(hash)).status).toBe(404);
        expect(await service.recordOf(hash)).toBeDefined();
      },
    );
  });
});
