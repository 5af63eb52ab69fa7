// Work that outlasts its share of a call is finished by a job, and the caller is not kept waiting.
import { jest } from '@jest/globals';
import { unlessAborted } from '#lib/async/deadline.js';
import { TIMEOUTS } from '#lib/limits.js';
import { requireEntries } from '#lib/buckets/bucket-entries.js';
import { readBucket } from '#lib/buckets/read-bucket.js';
import { download, eventually, form } from '../support/client.js';
import { docxOf } from '../support/samples.js';
import { onBothStacks } from '../support/service.js';

afterEach(() => jest.restoreAllMocks());

/** Holds back the calls that `applies` picks until the returned function is called. They can still be aborted. */
function holdBack(target, method, signalOf, applies = () => true) {
  const original = target[method].bind(target);
  let release;
  const gate = new Promise((resolve) => (release = resolve));
  jest.spyOn(target, method).mockImplementation(async (...args) => {
    if (applies(...args)) await unlessAborted(gate, signalOf(...args));
    return original(...args);
  });
  return release;
}

onBothStacks((service, { mirrored }) => {
  const holdConversions = (applies) =>
    holdBack(service.services.converter, 'convert', (_file, _options, { signal }) => signal, applies);
  beforeEach(() => ['uploadExtrasMs', 'checkExtrasMs'].forEach((limit) => jest.replaceProperty(TIMEOUTS, limit, 200)));

  test('an upload and its hash checks answer while the converters are busy, and the conversion follows', async () => {
    const release = holdConversions();
    const { body } = await service.upload('a.docx', docxOf('Late.'), { hash: 'slow' });
    expect([body.converted, body.conversionErrorCode]).toEqual([undefined, 'busy']);
    expect((await service.checkHash('slow')).body).toMatchObject({ url: body.url, conversionErrorCode: 'busy' });
    release();
    const { url } = await eventually(async () => (await service.recordOf('slow')).converted);
    expect([(await download(url)).text, (await service.checkHash('slow')).body.conversionError]).toEqual([
      'Late.',
      undefined,
    ]);
  });

  test('a hash check that finds the converted file lost does not wait long for another', async () => {
    jest.replaceProperty(TIMEOUTS, 'uploadExtrasMs', 50_000);
    const { body } = await service.upload('a.docx', docxOf('Again.'), { hash: 'lost' });
    for (const store of [service.services.primary, service.services.mirror])
      await store?.delete(service.nameOf(body.converted.url));
    const release = holdConversions();
    expect((await service.checkHash('lost')).body).toMatchObject({ url: body.url, conversionErrorCode: 'busy' });
    release();
    expect((await download((await eventually(async () => (await service.recordOf('lost')).converted)).url)).text).toBe(
      'Again.',
    );
  });

  test("a bucket's slow file is skipped by name, the rest arrive, and a later read has it", async () => {
    await service.call('POST', '/v1/files/slow', {
      body: form([
        ['slow.txt', 'Slow.'],
        ['quick.txt', 'Quick.'],
      ]),
    });
    const release = holdConversions(({ filename }) => filename === 'slow.txt');
    await service.markdown('warm.txt', 'Starts a worker.');
    const events = await service.run(async (ctx) => {
      const [id, seen] = [{ bucketId: 'slow' }, []];
      const reading = readBucket({ ...ctx, callMs: 4000 }, id, await requireEntries(ctx, id), { deleteFiles: false });
      for await (const { event } of reading) if (event) seen.push(event);
      return seen;
    });
    expect(events).toMatchObject([
      { action: 'skip', file: 'slow.txt', code: 'busy' },
      { file: 'quick.txt', action: 'load' },
      { action: 'done' },
    ]);
    release();
    await eventually(
      async () => (await service.namesIn('~buckets')).filter((name) => name.endsWith('.text')).length === 2,
    );
    expect((await service.call('GET', '/v1/files/slow')).text).toMatch(/Slow\..*Quick\./s);
  });

  if (mirrored) {
    const holdMirror = () => holdBack(service.services.mirror, 'put', (_name, _body, _description, signal) => signal);

    test('a slow mirror gets its copy after the upload has answered, and does not hold up a retention change', async () => {
      const release = holdMirror();
      const { body } = await service.upload('a.txt', 'Large.', { hash: 'unmirrored' });
      expect([body.gcs, body.warnings]).toEqual([undefined, [expect.stringContaining('mirror')]]);
      await eventually(() => service.services.mirror.put.mock.calls.length === 2);
      expect((await service.setRetention('unmirrored', 'permanent')).status).toBe(200);
      release();
      await eventually(async () => (await service.recordOf('unmirrored')).gcs);
      expect(await service.services.mirror.retentionOf(service.nameOf(body.url))).toBe('permanent');
    });
  }
});
