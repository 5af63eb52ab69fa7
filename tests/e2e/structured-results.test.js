// Blocks, chunks and pictures through the routes: what is stored of them, and for how long.
import { readFileSync } from 'node:fs';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { download, statusOf } from '../support/client.js';
import { ended } from '../support/holds.js';
import { pdfOf } from '../support/samples.js';
import { DAY, onBothStacks } from '../support/service.js';

const illustrated = readFileSync(new URL('../fixtures/word/report.docx', import.meta.url));
const linksIn = (text) => [...text.matchAll(/!\[[^\]]*\]\((http[^)]+)\)/g)].map(([, url]) => url);

onBothStacks((service) => {
  const get = async (query) => (await service.call('GET', '/api/markitdown', { query })).body;

  test('blocks and chunks take the place of the text, and each is stored once', async () => {
    const pdf = pdfOf('First page text.', 'Second page text.');
    await service.upload('a.pdf', pdf, { hash: 'shapes' });
    for (const output of ['blocks', 'chunks']) {
      const [posted, made, stored] = [
        (await service.markdown('a.pdf', pdf, { output })).body,
        await get({ hash: 'shapes', output }),
        await get({ hash: 'shapes', output }),
      ];
      expect([posted.text, made.markdown, posted.metadata.pages, made.cached]).toEqual([
        undefined,
        undefined,
        2,
        false,
      ]);
      expect(posted[output].at(-1)).toMatchObject({
        text: expect.stringContaining('Second page'),
        pages: [expect.any(Number), 2],
      });
      expect([made[output], stored]).toEqual([posted[output], { ...made, cached: true }]);
    }
    expect((await get({ hash: 'shapes', output: 'chunks', maxTokens: 1 })).error.message).toContain('maxTokens');
  });

  test.each(['hash', 'uri'])(
    "pictures that were asked for by %s share their file's retention, and go with it",
    async (by) => {
      const hash = `pictures-${by}`;
      const { url } = (await service.upload('a.docx', illustrated, { hash, requestId: hash })).body;
      const { chunks } = await get({
        ...(by === 'hash' ? { hash } : { uri: url }),
        pictures: 'link',
        output: 'chunks',
      });
      const [link] = chunks.flatMap(({ text }) => linksIn(text));
      expect((await download(link)).headers.get('content-type')).toMatch(/^image\//);
      for (const { text, tokens } of chunks) expect([countTokens(text) <= tokens, tokens <= 512]).toEqual([true, true]);
      await service.setRetention(hash, 'permanent');
      service.advanceClock(40 * DAY);
      await service.cleanup();
      expect(await service.services.primary.retentionOf(service.nameOf(link))).toBe('permanent');
      await service.delete({ hash });
      expect(await service.namesIn(hash)).toEqual([]);
    },
  );

  test("a posted file's pictures go with its request", async () => {
    const [link] = linksIn(
      (await service.markdown('a.docx', illustrated, { pictures: 'link', requestId: 'posted' })).body.text,
    );
    expect(await statusOf(link)).toBe(200);
    await service.delete({ requestId: 'posted' });
    expect(await statusOf(link)).toBe(404);
  });

  test('a text too long to encode at once comes whole from every route', async () => {
    const text = 'A line of the log, with "quotes", \\ and 😀.\n'.repeat(120_000);
    const { url } = (await service.upload('a.log', text, { hash: 'long' })).body;
    const texts = [
      (await get({ hash: 'long' })).markdown,
      (await get({ hash: 'long' })).text,
      (await ended(service, { body: await get({ hash: 'long', async: true }) })).result.text,
      (await service.process({ uri: url, requestId: 'r' })).body.join(''),
      (await download((await service.process({ uri: url, requestId: 'r', save: true })).body.url)).text,
    ];
    expect(texts.map((each) => each === text)).toEqual(Array(5).fill(true));
  });
});
