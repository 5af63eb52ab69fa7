import sharp from 'sharp';
import { installedOcrLanguages } from '#lib/documents/ocr/languages.js';
import { fixture, readImage } from '../pdf/read.js';

const NOTE = 'The ferry leaves the harbour at seven. Tickets are sold on board until noon.';
const note = await fixture('ocr/note.png');
const { width, height } = await sharp(note).metadata();

const shadow = Buffer.from(
  `<svg width="${width}" height="${height}"><linearGradient id="g"><stop stop-color="#fff"/><stop offset="1" stop-color="#666"/></linearGradient><rect width="100%" height="100%" fill="url(#g)"/></svg>`,
);

test.each([
  ['HEIC', () => fixture('ocr/note.heic')],
  ['BMP', () => fixture('ocr/note.bmp')],
  [
    'a JPEG that is mirrored until its EXIF orientation is applied',
    () => sharp(note).flop().withMetadata({ orientation: 2 }).jpeg().toBuffer(),
  ],
  ['a WebP with a transparent ground', () => sharp(note).unflatten().webp().toBuffer()],
])('reads %s', async (_, make) => {
  expect(await readImage(make())).toMatchObject({ text: NOTE, warnings: [], reader: 'pp-ocr' });
});

test('reads each page of a TIFF, whichever way it is turned', async () => {
  const turned = (degrees) => sharp(note).rotate(degrees, { background: 'white' }).png().toBuffer();
  const onSheet = async (degrees) =>
    sharp({ create: { width: 700, height: 700, channels: 3, background: 'white' } })
      .composite([{ input: await turned(degrees) }])
      .png()
      .toBuffer();
  const tiff = sharp(await Promise.all([90, 180, 270, 5].map(onSheet)), { join: { animated: true } }).tiff({
    compression: 'lzw',
  });
  const steps = [];
  const { text } = await readImage(tiff.toBuffer(), {
    pageMarkers: true,
    progress: (done, total) => steps.push(done / total),
  });
  expect(text).toBe([1, 2, 3, 4].map((number) => `<!-- page ${number} -->\n\n${NOTE}`).join('\n\n'));
  expect(steps).toEqual([0.25, 0.5, 0.75, 1]);
});

test('reads a photo in shadow and a small screenshot in dark mode', async () => {
  const shaded = sharp(note).composite([{ input: shadow, blend: 'multiply' }]);
  const [right, bottom] = [width - (width >> 1), height - (height >> 1)];
  const small = await sharp(note)
    .resize(width >> 1, height >> 1)
    .extend({ right, bottom, background: 'white' })
    .toBuffer();
  const pages = await Promise.all([shaded, sharp(small).negate({ alpha: false })].map((page) => page.png().toBuffer()));
  const { text } = await readImage(
    sharp(pages, { join: { animated: true } })
      .tiff()
      .toBuffer(),
  );
  expect(text).toBe(`${NOTE}\n\n${NOTE}`);
});

test('keeps the heading, columns, paragraphs and table of a page', async () => {
  expect((await readImage(fixture('ocr/page.png'))).text.split('\n\n')).toEqual([
    '# Island News',
    expect.stringMatching(/^The lighthouse .* in nine days\.$/),
    expect.stringMatching(/^Visitors may .* every evening\.$/),
    expect.stringMatching(/^Fishing boats .* dropped again\.$/),
    expect.stringMatching(/^The council .* a longer one\.$/),
    '| Boat | Crew | Catch |\n| --- | --- | --- |\n| Marigold | 12 | 340 |\n| Petrel | 25 | 918 |',
  ]);
});

test.each([1, 600])('a blank picture %i pixels wide is an empty result', async (side) => {
  const blank = sharp({ create: { width: side, height: side, channels: 3, background: '#ddd' } }).png();
  expect(await readImage(blank.toBuffer())).toMatchObject({ text: '', warnings: ['No text was found on page 1.'] });
});

test('with OCR off a picture has no text, and the warning says why', async () => {
  expect(await readImage(note, { ocr: 'off' })).toMatchObject({
    text: '',
    warnings: [expect.stringContaining('switched off')],
  });
});

test('a picture that is cut short is unreadable, and the message shows no path', async () => {
  await expect(readImage(note.subarray(0, 2000))).rejects.toMatchObject({
    code: 'document_unreadable',
    message: expect.not.stringContaining('/'),
  });
});

test('too many pixels are refused from the header alone', async () => {
  const jpeg = await sharp(note).jpeg().toBuffer();
  const frame = jpeg.indexOf(Buffer.from([0xff, 0xc0]));
  for (const offset of [5, 7]) jpeg.writeUInt16BE(20_000, frame + offset);
  await expect(readImage(jpeg)).rejects.toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringContaining('20000 by 20000'),
  });
});

describe('languages', () => {
  test('English is bundled', () => {
    expect(installedOcrLanguages()).toContain('eng');
  });

  test.each([
    ['eng+xyz', 'npm install @tesseract.js-data/xyz'],
    ['../eng', 'Tesseract codes joined by "+"'],
  ])('%s is refused with advice', async (language, advice) => {
    await expect(readImage(note, { language })).rejects.toMatchObject({
      code: 'invalid_parameter',
      message: expect.stringContaining(advice),
    });
  });
});
