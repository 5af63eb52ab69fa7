import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { readDocument } from '#lib/documents/read-document.js';
import { scratchFiles } from '../../support/scratch-files.js';
import { BOOKS, DECKS, FORMS, PAGES, PRINTS, TEXTS } from './forms.js';

const sourceOf = scratchFiles();
const convert = (form, options) =>
  readDocument(sourceOf(FORMS.get(form), `stock.${form}`), options, { nativeReaders: form.startsWith('pdfium.') });

const SHEETS = [...BOOKS, 'xml.xls'];
const ALL = [...TEXTS, ...DECKS, ...SHEETS, ...PAGES];
const WORD = ['word.docx', 'word.rtf', 'word.xml'];
const but = (forms, ...unable) => forms.filter((form) => !unable.includes(form));
const CSV = { tables: 'csv' };

/** A rule, what it gives, the forms that can express it, and the options. */
const RULES = [
  ['raised text never fuses', 'Cells 10<sup>6</sup>', ALL],
  ['nor does lowered text', 'Water H<sub>2</sub>O', ALL],
  ['in print, both take the signs of Unicode', /Cells 10⁶[^]*Water H₂O/, PRINTS],
  ['struck text is marked', 'Pins ~~12~~15', [...but(ALL, 'ppt'), ...PRINTS]],
  ['so is a struck figure', '| Cancelled | ~~99~~ |', [...SHEETS, 'pdfium.book.pdf', 'pdfjs.book.pdf']],
  ['Symbol is Greek', 'Dose 50 μg', [...ALL, ...PRINTS]],
  ['Wingdings is a sign', 'Checked ✓', [...ALL, ...PRINTS]],
  ['a ticked bullet keeps its state', '- [x] Test the alarm\n- [ ] Order gloves', [...TEXTS, ...DECKS, ...PAGES]],
  ['in print too', /- ☑ ?Test the alarm\n- ☐ ?Order gloves/, PRINTS.filter((form) => !form.includes('book'))],
  ['a picture stays in its cell', /\| Valve \| (\[Image: A valve\]|<!-- image -->) \|/, [...TEXTS, ...BOOKS, ...PAGES]],
  ['a link keeps its address', '[Terms](https://example.org/terms)', ALL],
  ['unless only its words are wanted', /(?<!\[)Terms(?! ?\()/, ALL, { links: 'text' }],
  ['a red negative has its sign', '| Result | -460.25 |', SHEETS],
  ["a chart's dates are dates", '| 2031-03-04 | 10 |', ['docx', 'fodt', 'pptx', 'odp', 'fodp']],
  ['a slide in rows is read across', 'Budget\n\nApproved in March\n\nHiring\n\nFrozen until autumn', DECKS],
  ['a header is furniture', /^Harvest/, TEXTS, { content: 'main' }],
  ['text raised by position is raised', 'Seed 10<sup>3</sup>', WORD],
  ['text that is only nudged is not', 'Nudged line', WORD],
  ['a drop capital opens its word', 'Harvest came', [...WORD, ...TEXTS]],
  ['a symbol field shows its symbol', 'Length 40±2', WORD],
  ['an equation field shows its formula', 'Add $\\frac{3}{4}$ cup', WORD],
  ['CSV marks raised, lowered and struck text', /Cells 10\^6,1\nWater H_2O,\d\nPins ~~12~~15,/, SHEETS, CSV],
  ['CSV has the sign of a red negative', 'Result,-460.25', SHEETS, CSV],
  ['CSV keeps text from becoming a formula', "\n'=1+2,-7\n", SHEETS, CSV],
  ['which Markdown need not', '| =1+2 | -7 |', SHEETS],
];

const texts = new Map();
function textOf(form, options = {}) {
  const key = form + JSON.stringify(options);
  return (
    texts.get(key) ??
    texts
      .set(
        key,
        convert(form, options).then(({ text }) => text),
      )
      .get(key)
  );
}

describe.each(RULES.map(([rule, shown, forms, options]) => ({ rule, shown, forms, options })))(
  '$rule',
  ({ shown, forms, options }) => {
    test.each(forms)('in %s', async (form) => expect(await textOf(form, options)).toMatch(shown));
  },
);

test.each([...ALL, ...PRINTS])('the blocks of %s, joined, are its Markdown', async (form) => {
  const { blocks } = await convert(form, { output: 'blocks' });
  expect(blocks.map(({ text }) => text).join('\n\n')).toBe(await textOf(form));
});

test.each([...TEXTS, ...DECKS, ...SHEETS])('%s says who made it, and when', async (form) => {
  expect((await convert(form)).metadata).toEqual({
    title: 'Café stock',
    author: 'Stores',
    created: expect.stringMatching(/^2031-03-04T09:30:00/),
    ...(DECKS.includes(form) && { pages: 3 }),
  });
});

test.each([...TEXTS, ...DECKS, ...BOOKS])('%s gives up its picture', async (form) => {
  const pictureFolder = join(dirname(sourceOf('').path), form);
  const { text, pictures } = await convert(form, { pictures: 'link', pictureFolder, pictureBase: 'pictures/' });
  expect(text).toContain(`](pictures/${pictures[0].name})`);
  expect(await sharp(readFileSync(join(pictureFolder, pictures[0].name))).metadata()).toMatchObject({
    width: 8,
    format: 'png',
  });
});

test.each(DECKS)('a block of %s has its slide and its box', async (form) => {
  const { blocks } = await convert(form, { output: 'blocks' });
  const { pages, boxes } = blocks.find(({ text }) => text === 'Hiring');
  expect(pages).toEqual([2, 2]);
  expect(boxes).toEqual([
    {
      page: 2,
      left: expect.closeTo(2 / 28),
      top: expect.closeTo(4 / 15.75),
      right: expect.closeTo(6 / 28),
      bottom: expect.closeTo(5.5 / 15.75),
    },
  ]);
});

test.each(BOOKS)('the chunks of %s cite their own rows, under the same header', async (form) => {
  const { chunks } = await convert(form, { output: 'chunks', maxTokens: 50 });
  let next = 1;
  for (const { text, range, sheet, headings } of chunks) {
    const rows = text.split('\n').filter((line) => /^\| (?!Part|---)/.test(line)).length + (next === 1 ? 1 : 0);
    expect({ sheet, headings, range }).toEqual({
      sheet: 'Stock',
      headings: ['Stock'],
      range: `A${next}:B${(next += rows) - 1}`,
    });
    expect(text).toContain('| Part | Photo |\n| --- | --- |\n');
  }
  expect([chunks.length > 1, next]).toEqual([true, 12]);
});
