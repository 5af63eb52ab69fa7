import sharp from 'sharp';
import { metadataOf } from '#lib/documents/formats/pdf/sources/source.js';
import { buildPdf, picture, rows, text } from './build-pdf.js';
import { PATHS, readPdf } from './read.js';

const near = (sides) =>
  Object.fromEntries(Object.entries(sides).map(([side, value]) => [side, expect.closeTo(value, 2)]));

describe.each(PATHS)('the blocks of a PDF, %s', (_, nativeReaders) => {
  const read = (pages, options) => readPdf(buildPdf(pages), { nativeReaders, ocr: 'off', ...options });
  // As stored, the text reaches from 72 to 132 across and from 292 to 302 down.
  const [left, right, top, bottom] = [72 / 612, 132 / 612, 292 / 792, 302 / 792];

  test.each([
    ['', { left, right, top, bottom }],
    ['/Rotate 90', { left: 1 - bottom, right: 1 - top, top: left, bottom: right }],
    ['/Rotate 180', { left: 1 - right, right: 1 - left, top: 1 - bottom, bottom: 1 - top }],
    ['/CropBox [52 400 252 600]', { left: 0.1, right: 0.4, top: 0.5, bottom: 0.55 }],
    ['/CropBox [52 400 252 600] /Rotate 270', { left: 0.5, right: 0.55, top: 0.6, bottom: 0.9 }],
  ])('have their box on the page as it is shown %s', async (entries, expected) => {
    const { blocks } = await read([{ content: text(72, 300, 'Ten signs.', { font: 'code' }), entries }]);
    expect(blocks[0].place).toEqual({ pages: [1, 1], boxes: [{ page: 1, ...near(expected) }] });
  });

  test('a table over two pages says which page each row is on, and is two when pages are asked for', async () => {
    const pages = [1, 3].map((first) =>
      rows([72, 200, 300], 400, [
        ['Boat', 'Crew', 'Catch'],
        ['Gull', `${first}`, '10'],
        ['Tern', `${first + 1}`, '20'],
      ]),
    );
    const { blocks, metadata } = await read(pages);
    expect(blocks.map(({ place }) => place.pages)).toEqual([[1, 2]]);
    expect(blocks[0].rows.map(({ place }) => place.pages[0])).toEqual([1, 1, 1, 2, 2]);
    expect(metadata.pages).toBe(2);
    expect((await read(pages, { output: 'pages' })).blocks).toHaveLength(2);
  });

  test('a picture has its bytes only on request', async () => {
    const jpeg = await sharp({ create: { width: 40, height: 20, channels: 3, background: 'red' } })
      .jpeg()
      .toBuffer({ resolveWithObject: true });
    const pages = [{ content: text(72, 200, 'See below.') + picture(72, 220, 144, 72), jpeg }];
    const bytesOf = async (options) => (await read(pages, options)).blocks[1].content[0].picture.bytes;
    expect(await bytesOf({})).toBeUndefined();
    const drawn = sharp(await bytesOf({ pictures: 'link' }));
    const [{ width }, { channels }] = [await drawn.metadata(), await drawn.stats()];
    expect(width).toBeCloseTo(400, -1);
    expect(channels.map(({ mean }) => mean > 200)).toEqual([true, false, false]);
  });
});

test.each([
  ["D:20250506141500+02'00'", '2025-05-06T14:15:00+02:00'],
  ['D:20250506141500Z', '2025-05-06T14:15:00Z'],
  ['D:202505', '2025-05'],
  ['yesterday', ''],
])('the date %s is read', (CreationDate, created) => {
  expect(metadataOf((key) => ({ Title: 'Log', CreationDate })[key])).toEqual({ title: 'Log', author: '', created });
});
