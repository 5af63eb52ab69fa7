// Each case is a way in which a file was once lost, stranded, destroyed for others, or readable after its delete.
import { reindex } from '#lib/files/reindex.js';
import { download, eventually, form, statusOf } from '../support/client.js';
import { borrowAsCortex, ended, holdConversion, holdNext, jobAt } from '../support/holds.js';
import { docxOf, opaqueBytes, pngOf } from '../support/samples.js';
import { DAY, HOUR, onBothStacks } from '../support/service.js';

onBothStacks((service, { mirrored }) => {
  const upload = async (hash, fields) => (await service.upload('a.txt', `Text of ${hash}.`, { hash, ...fields })).body;
  const inFolder = async (folder) => [
    ...(await service.namesIn(folder)),
    ...(await service.namesIn(folder, service.services.mirror)),
  ];
  const isStored = ({ url }) => service.services.primary.exists(service.nameOf(url));
  const after = (ms) => (service.advanceClock(ms), service.cleanup());

  describe('an upload leaves all of itself or nothing', () => {
    async function deletedDuringConversion(fields) {
      const hold = holdConversion(service);
      const uploading = service.upload('a.docx', docxOf('New.'), fields);
      await hold.reached;
      await service.delete({ requestId: fields.requestId });
      hold.release();
      return uploading;
    }

    test('when its request is deleted, and a permanent version stays whole', async () => {
      const old = await upload('race');
      await service.setRetention('race', 'permanent');
      const { status, headers } = await deletedDuringConversion({ hash: 'race', requestId: 'second' });
      expect([status, headers.get('x-error-code'), await inFolder('second')]).toEqual([409, 'conflict', []]);
      expect([(await service.checkHash('race')).body.url, await statusOf(old.url)]).toEqual([old.url, 200]);
    });

    test.each(['fresh', undefined])('with the hash %s', async (hash) => {
      expect((await deletedDuringConversion({ hash, requestId: 'first' })).status).toBe(409);
      expect([await inFolder('first'), await service.recordOf('fresh')]).toEqual([[], undefined]);
    });

    test('when its caller hangs up', async () => {
      const [hold, leave] = [holdConversion(service), new AbortController()];
      const body = form([['a.docx', docxOf('Left.')]], { hash: 'left', requestId: 'left' });
      service.call('POST', '/api/upload', { body, signal: leave.signal }).catch(() => {});
      await hold.reached;
      leave.abort();
      await eventually(async () => (await inFolder('left')).length === 0);
      expect(await service.recordOf('left')).toBeUndefined();
    });

    test('when a large file, already in its place, is deleted before it is recorded', async () => {
      const hold = holdNext(service.services.primary, 'update', { after: true });
      const uploading = service.call('POST', '/api/upload?requestId=large', {
        body: form([['a.bin', opaqueBytes(17 * 2 ** 20)]], { hash: 'large' }),
      });
      await hold.reached;
      await service.delete({ requestId: 'large' });
      hold.release();
      expect([(await uploading).status, await inFolder('large')]).toEqual([409, []]);
    });
  });

  describe('a delete by hash reaches', () => {
    test('a permanent file after a delete with both ids, which leaves its record', async () => {
      const file = await upload('both', { requestId: 'both' });
      await service.setRetention('both', 'permanent');
      await service.delete({ hash: 'both', requestId: 'both' });
      expect((await service.checkHash('both')).body.url).toBe(file.url);
      await service.delete({ hash: 'both' });
      expect(await inFolder('both')).toEqual([]);
    });

    test.each([undefined, 'c'])(
      'a permanent file in context %s whose record was cleared, even after a reindex',
      async (contextId) => {
        const id = { hash: 'cleared', contextId };
        const file = await upload('cleared', { contextId, requestId: 'cleared' });
        await service.setRetention('cleared', 'permanent', id);
        await service.process({ clearHash: true, ...id });
        await service.run(reindex);
        await after(40 * DAY);
        expect([(await service.checkHash('cleared', id)).status, await isStored(file)]).toEqual([404, true]);
        expect((await service.delete(id)).body.deleted.filename).toBe('a.txt');
        expect([await inFolder('cleared'), (await service.delete(id)).status]).toEqual([[], 404]);
      },
    );

    test('a file whose record Cortex has removed itself', async () => {
      await upload('dropped', { requestId: 'dropped' });
      await service.services.records.remove(await service.services.records.find({ hash: 'dropped' }));
      expect([(await service.delete({ hash: 'dropped' })).status, await inFolder('dropped')]).toEqual([200, []]);
    });

    test("earlier versions after the newest one's request was deleted", async () => {
      const old = await upload('versions', { requestId: 'v1' });
      await upload('versions', { requestId: 'v2' });
      await service.delete({ requestId: 'v2' });
      expect([
        await statusOf(old.url),
        (await service.delete({ hash: 'versions' })).status,
        await inFolder('v1'),
      ]).toEqual([200, 200, []]);
    });
  });

  describe('a shared file', () => {
    test.each([
      [
        'a save in a context that found it by fallback',
        ({ url }) => service.process({ uri: url, save: true, requestId: 's', contextId: 'b' }),
      ],
      [
        "a save that names no context, as Cortex's does",
        ({ url }) => service.process({ uri: url, save: true, requestId: 's' }),
      ],
      ["a delete in the borrower's context", ({ hash }) => service.delete({ hash, contextId: 'b' })],
      ['a delete by request in that context', ({ requestId }) => service.delete({ requestId, contextId: 'b' })],
      ['an erase of that context', () => service.call('DELETE', '/api/files?contextId=b')],
    ])('survives %s', async (name, call) => {
      const file = await upload(`shared${name.length}`);
      await borrowAsCortex(service, file.hash, 'b');
      expect((await call(file)).status).toBe(200);
      expect([await statusOf(file.url), (await service.checkHash(file.hash)).body.url]).toEqual([200, file.url]);
    });

    test('stays permanent when a borrower sets its own record to temporary', async () => {
      const file = await upload('lasting');
      await service.setRetention('lasting', 'permanent');
      await borrowAsCortex(service, 'lasting', 'b');
      expect((await service.setRetention('lasting', 'temporary', { contextId: 'b' })).status).toBe(200);
      await after(40 * DAY);
      expect(await service.services.primary.retentionOf(service.nameOf(file.url))).toBe('permanent');
    });

    test.each([
      ['through a record that Cortex wrote', true],
      ['by fallback', false],
    ])(
      'that a context made permanent %s outlives an unscoped delete, until that context deletes it',
      async (_how, hasRecord) => {
        const [hash, inB] = [`pinned${hasRecord}`, { contextId: 'b' }];
        await upload(hash, { requestId: hash });
        if (hasRecord) await borrowAsCortex(service, hash, 'b');
        await service.setRetention(hash, 'permanent', inB);
        expect((await service.delete({ hash })).status).toBe(200);
        await service.run(reindex);
        await after(40 * DAY);
        const { body } = await service.checkHash(hash, inB);
        expect([(await service.checkHash(hash)).status, body.permanent, (await download(body.url)).text]).toEqual([
          404,
          true,
          `Text of ${hash}.`,
        ]);
        await service.delete({ hash, ...inB });
        expect(await inFolder(hash)).toEqual([]);
      },
    );

    test('that was permanent for one borrower alone expires again once that borrower lets go', async () => {
      const file = await upload('returned');
      await borrowAsCortex(service, 'returned', 'b');
      await service.setRetention('returned', 'permanent', { contextId: 'b' });
      await after(40 * DAY);
      await service.delete({ hash: 'returned', contextId: 'b' });
      await after(29 * DAY);
      expect(await isStored(file)).toBe(true);
      await after(2 * DAY);
      expect([await isStored(file), await service.recordOf('returned')]).toEqual([false, undefined]);
    });
  });

  describe('after a delete', () => {
    const startJob = (query) => service.call('GET', '/api/markitdown', { query: { ...query, async: true } });

    test("nothing gives the text: no job's result, cached fetch or chunk", async () => {
      const file = await upload('secret', { contextId: 'c' });
      const picture = (await service.upload('a.png', await pngOf('x'), { hash: 'picture' })).body;
      const accepted = [
        await startJob({ hash: 'secret', contextId: 'c' }),
        await startJob({ uri: file.url }),
        await service.process({ uri: file.url, requestId: 'r', async: true }),
      ];
      for (const job of accepted) expect(JSON.stringify(await ended(service, job))).toContain('Text of secret');
      const copy = (await service.process({ fetch: file.url })).body;
      const [chunk] = (await service.process({ uri: picture.url, requestId: 'r' })).body;
      await Promise.all([service.delete({ hash: 'secret', contextId: 'c' }), service.delete({ hash: 'picture' })]);
      for (const { body } of accepted) expect((await jobAt(service, body.id)).status).toBe(404);
      expect([
        (await service.process({ fetch: file.url })).status,
        await statusOf(copy.url),
        await statusOf(chunk.uri),
      ]).toEqual([400, 404, 404]);
    });

    test('a job that was reading the file stores no result', async () => {
      const [file, hold] = [await upload('mid-job'), holdConversion(service)];
      const accepted = await startJob({ uri: file.url });
      await hold.reached;
      await service.delete({ hash: 'mid-job' });
      hold.release();
      expect(await ended(service, accepted)).toMatchObject({ state: 'failed', error: { code: 'conflict' } });
      expect((await service.namesIn('~jobs')).filter((name) => name.includes(accepted.body.id))).toEqual([]);
    });

    test('of a job, its result is gone', async () => {
      const { id } = await ended(service, await service.markdown('a.txt', 'Private.', { async: true }));
      expect((await service.call('DELETE', `/api/jobs/${id}`)).text).not.toContain('Private');
      expect([(await jobAt(service, id)).status, (await service.call('DELETE', `/api/jobs/${id}`)).status]).toEqual([
        404, 200,
      ]);
    });

    test('a copy that was fetched under its own hash, or by another context, is still a file of its own', async () => {
      const { url } = await upload('source', { contextId: 'a' });
      const copies = [
        await service.process({ fetch: url, hash: 'copy', contextId: 'a' }),
        await service.process({ fetch: url, contextId: 'b' }),
      ];
      await service.delete({ hash: 'source', contextId: 'a' });
      for (const { body } of copies) expect(await statusOf(body.url)).toBe(200);
      expect((await service.process({ fetch: url, contextId: 'b' })).status).toBe(400);
    });

    if (!mirrored) {
      test('a file that was being asked for is a 404, not a cut connection', async () => {
        const [file, hold] = [await upload('vanishing'), holdNext(service.services.links, 'verify')];
        const asking = statusOf(file.url);
        await hold.reached;
        await service.delete({ hash: 'vanishing' });
        hold.release();
        expect(await asking).toBe(404);
      });
    }
  });

  test('a save that is sent again gives the same result, and stores one text', async () => {
    const { url } = (await service.upload('a.docx', docxOf('Saved once.'))).body;
    const save = async (requestId = 'again') => service.process({ uri: url, save: true, requestId });
    const [{ shortLivedUrl, ...first }, second] = [(await save()).body, await save()];
    expect([second.body, second.headers.get('x-reader')]).toEqual([
      { ...first, shortLivedUrl: expect.any(String) },
      first.reader,
    ]);
    expect([await statusOf(url), await statusOf(shortLivedUrl), await service.namesIn('again')]).toEqual([
      404,
      200,
      [first.blobName],
    ]);
    expect((await save('another')).status).toBe(400);
  });

  test("a link's headers show neither hash nor context, however the blob has been rewritten", async () => {
    const id = { hash: 'telltale-hash', contextId: 'telltale-context' };
    const { url, converted } = (await service.upload('a.docx', docxOf('Words.'), id)).body;
    for (const retention of ['permanent', 'temporary']) {
      for (const link of [url, converted.url])
        expect(JSON.stringify([...(await download(link)).headers])).not.toContain('telltale');
      await service.setRetention(id.hash, retention, id);
    }
    expect((await service.services.primary.stat(service.nameOf(url))).facts).toMatchObject(id);
  });

  test.each([
    [
      'the type of a Word file',
      { mimeType: 'application/vnd.openxmlformats-officedocument.wordprocessingml.document' },
      'bare',
    ],
    ['a type that says nothing', { mimeType: 'application/octet-stream' }, 'typed.docx'],
    ['only a file name', { filename: 'Old.DOCX' }, 'unnamed'],
  ])('a record of the service we replace with %s gets its converted file', async (_what, fields, name) => {
    const { primary, links, records } = service.services;
    await primary.put(name, docxOf('Old words.'), {
      contentType: 'application/octet-stream',
      retention: 'temporary',
      facts: {},
    });
    await records.create({ hash: name }, { url: await links.readLink(name, Date.now() + 20 * DAY), ...fields });
    expect((await download((await service.checkHash(name)).body.converted.url)).text.trim()).toBe('Old words.');
  });

  test('replies say when the file goes, and a hash check leaves it a day', async () => {
    const hoursLeft = ({ expiresAt }) => Math.round((Date.parse(expiresAt) - service.services.now()) / HOUR);
    const file = (await service.upload('a.docx', docxOf('Words.'), { hash: 'clock' })).body;
    expect([hoursLeft(file), (await service.checkHash('clock')).body.expiresAt]).toEqual([30 * 24, file.expiresAt]);
    await after(30 * DAY - HOUR);
    const checked = (await service.checkHash('clock')).body;
    await after(DAY);
    expect([hoursLeft(checked), await statusOf(checked.url), await statusOf(checked.converted.url)]).toEqual([
      1, 200, 200,
    ]);
    expect((await service.setRetention('clock', 'permanent')).body.expiresAt).toBeNull();
    expect(hoursLeft((await service.setRetention('clock', 'temporary')).body)).toBe(30 * 24);
  });
});
