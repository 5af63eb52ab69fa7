import sharp from 'sharp';
import { buildPdf, lines, picture, text } from './build-pdf.js';
import { PATHS, readPdf } from './read.js';

const jpeg = await sharp({ create: { width: 40, height: 30, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer({ resolveWithObject: true });

describe.each(PATHS)('pictures on a page of text, %s', (_, nativeReaders) => {
  const textOf = async (...pages) =>
    (await readPdf(buildPdf(pages.map((content) => ({ content, jpeg }))), { nativeReaders })).text;

  test('a picture is marked where it stands, once however many tiles it has', async () => {
    const tiles = picture(72, 220, 200, 50) + picture(72, 270, 200, 50);
    expect(await textOf(text(72, 200, 'See below.') + tiles + text(72, 340, 'Figure 1: The harbour'))).toBe(
      'See below.\n\n<!-- image -->\n\nFigure 1: The harbour',
    );
  });

  test('a picture does not cut the sentence that runs past it', async () => {
    const above = lines(72, 200, [
      'The ferry leaves the harbour at seven and',
      'comes back in the evening, when all the',
    ]);
    expect(await textOf(above + picture(72, 220, 180, 100) + text(72, 340, 'tickets are sold.'))).toBe(
      'The ferry leaves the harbour at seven and comes back in the evening, when all the tickets are sold.\n\n<!-- image -->',
    );
  });

  test('icons, backdrops and a logo on every page are not marked', async () => {
    const logo = picture(450, 40, 100, 50);
    const pages = [
      logo + picture(56, 290, 12, 12) + text(72, 300, 'One.'),
      logo + picture(60, 250, 300, 100) + text(72, 300, 'Two.'),
    ];
    expect(await textOf(...pages)).toBe('One.\n\nTwo.');
  });
});
