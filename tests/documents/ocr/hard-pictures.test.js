// Through the pool, as a request goes: each picture is handed to an OCR worker.
import sharp from 'sharp';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { amountsWithoutMark } from '#lib/documents/ocr/paddle/amounts.js';
import { isLegible } from '#lib/documents/ocr/paddle/legibility.js';
import { PageNotes } from '#lib/documents/ocr/page-notes.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';
import { fixture, readImage } from '../pdf/read.js';
import { drawText } from './draw-text.js';

const file = scratchFiles();
const converter = createDocumentConverter({ workers: 1 });
afterAll(() => converter.close());
const convert = async (bytes, options) => converter.convert(file(await bytes), options);
const flat = (text) => text.replace(/\s+/g, ' ');

describe('with no language given', () => {
  test.each([
    'Die Gebühr für die Größe ist mit 1.450,00 € zu hoch.',
    'Nous avons reçu votre lettre et le dîner de ma sœur.',
    'El niño llegó con su tía y pidió más información.',
    'La città è più bella di sera, perché il caffè non chiude.',
    'A informação não está com você em São Paulo.',
    'De coördinator heeft het geld van België niet.',
    'Płatność za zamówienie należy się do piątku.',
    'Bäckerei Schröder, Königstraße 12',
    'José Muñoz paid €368.20 for the lunch.',
  ])('%s', async (sentence) => {
    expect(await convert(drawText([sentence], { width: 760 }))).toMatchObject({ text: sentence, warnings: [] });
  });

  test('Chinese', async () => {
    const { text } = await convert(fixture('ocr/chinese.png'));
    expect(text.replace(/\s/g, '')).toBe(
      '本合同自双方签字之日起生效，有效期为三年。甲方应于每月十五日前支付租金4500元，逾期按日计息。',
    );
  });

  test('a line in a script that cannot be read is left out, and the warning names the setting', async () => {
    const english = 'Please pay the whole amount this month.';
    expect(await convert(drawText([english, 'Оплата должна поступить до конца месяца.']))).toMatchObject({
      text: english,
      warnings: [expect.stringMatching(/page 1 could not be read.*"language"/)],
    });
  });

  test('Tesseract alone tells the language too', async () => {
    const sentence = 'Die Kündigung ist mit dem Schlüssel bei der Post.';
    const result = await readImage(drawText([sentence]), { nativeReaders: false });
    expect(result).toMatchObject({ text: sentence, reader: 'tesseract' });
  });
});

test('with English named first, a second language keeps its accents', async () => {
  const sentence = 'Frau Köhler kommt im März.';
  expect((await convert(drawText([sentence], { width: 440 }), { language: 'eng+deu' })).text).toBe(sentence);
});

test.each([
  ['receipt-shadow.jpg', ['| 2.15 |', '| 3.40 |', '| 7.99 |', '23.85 |', 'TOMATOES 500G']],
  ['white-on-dark-band.jpg', ['| Description | Quantity | Price | Amount |', '976.00']],
  ['dark-mode-coloured-bubble.png', ['Channels general releases support', 'port 5432', 'Retry deployment']],
  ['non-english-scan.jpg', ['Kündigung', 'Mühlenstraße', '1.450,00 €']],
  ['picture-text-unread.pdf', ['| Coastal | 2,075 | 131,940 |', 'The next review is in October.']],
])('%s', async (name, parts) => {
  const { text, warnings } = await convert(fixture(`ocr/${name}`));
  for (const part of parts) expect(flat(text)).toContain(part);
  expect(warnings).toEqual([]);
});

test('lone digits in a table are all read, in a scan inside an archive', async () => {
  const rows = [
    ['Country', 'Home', 'Abroad'],
    ['Austria', '0', '7'],
    ['Belgium', '1', '0'],
    ['Cyprus', '8', '1'],
  ];
  const { text } = await convert(zipOf({ 'scan.png': drawText(rows, { width: 600 }) }));
  for (const row of rows) expect(text).toContain(`| ${row.join(' | ')} |`);
});

test.each([0, 90, 180, 6])('a block has its place on the picture as it is shown, turned by %i', async (degrees) => {
  const line = drawText(['The ferry leaves the harbour at seven.'], { width: 560 });
  const sheet = await sharp(line).extend({ right: 140, bottom: 400, background: 'white' }).toBuffer();
  const shown = await sharp(sheet).rotate(degrees, { background: 'white' }).toBuffer({ resolveWithObject: true });
  const { info: ink } = await sharp(shown.data).trim().toBuffer({ resolveWithObject: true });
  const { blocks, metadata } = await convert(shown.data, { output: 'blocks' });
  const { width, height } = shown.info;
  const near = (pixels, side) => expect.closeTo(pixels / side, 1.4);
  expect(metadata.pages).toBe(1);
  expect(blocks).toMatchObject([{ pages: [1, 1], text: 'The ferry leaves the harbour at seven.' }]);
  expect(blocks[0].boxes).toEqual([
    {
      page: 1,
      left: near(-ink.trimOffsetLeft, width),
      top: near(-ink.trimOffsetTop, height),
      right: near(ink.width - ink.trimOffsetLeft, width),
      bottom: near(ink.height - ink.trimOffsetTop, height),
    },
  ]);
});

describe('numbers in doubt', () => {
  test('a blotted amount is named, and a clear one is not', async () => {
    const blot = (context) => context.fillRect(245, 79, 10, 19);
    const rows = [
      ['Subtotal', '147.20'],
      ['Total due', '236.90'],
    ];
    const { text, warnings } = await convert(drawText(rows, { width: 400, finish: blot }));
    const [amount] = /2\S*6\.90/.exec(text);
    expect(warnings).toEqual([expect.stringContaining(`: "${amount}" on page 1.`)]);
  });

  test('so is one that lacks the point which the rest of its column has', () => {
    const cell = (text, row, right = 300) => ({ text, right, top: 12 * row, size: 10 });
    const amounts = ['2.15', '3.40', '1125', '7.99', '23.85'].map((text, row) => cell(text, row));
    expect(amountsWithoutMark([...amounts, cell('4471', 2, 100)])).toEqual(['1125']);
  });

  test('they are listed by page, and a long list is cut short with a count', () => {
    const notes = new PageNotes();
    const doubts = (doubtfulNumbers) => ({ certainty: 1, doubtfulNumbers });
    notes.addDoubts(doubts(Array.from({ length: 42 }, (_, index) => `${index}`)), 3);
    notes.addDoubts(doubts(['9.50']), 1);
    expect(notes.warnings()).toEqual([
      expect.stringMatching(/"9.50" on page 1; "0", .*"38" on page 3; 3 more on page 3\.$/),
    ]);
  });
});

test.each([
  ['Bi11#: CS587953', true],
  ['OnnaTa 3a 2026 roA', false],
])('a doubtful line that reads "%s" is kept: %s', (text, isKept) => {
  expect(isLegible({ words: text.split(' ').map((word) => ({ text: word, confidence: 0.6, unread: 0 })) })).toBe(
    isKept,
  );
});
