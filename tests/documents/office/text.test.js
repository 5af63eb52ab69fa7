import fc from 'fast-check';
import { inlineMarkdown } from '#lib/documents/writers/inline.js';
import { formatNumber } from '#lib/documents/formats/office/number-format.js';
import { inReadingOrder } from '#lib/documents/formats/office/reading-order.js';
import { gridTable, paragraph, plainText } from '#lib/documents/model/index.js';

test.each([
  [28, 'upperLetter', 'BB'],
  [1994, 'lowerRoman', 'mcmxciv'],
  [112, 'ordinal', '112th'],
  [22, 'ordinalText', 'Twenty-second'],
  [21, 'chineseCounting', '二十一'],
  [3, 'russianUpper', 'В'],
  [2e9, 'lowerLetter', '2000000000'],
  [5, 'unheardOf', '5'],
])('%d in the format %s is %s', (value, format, expected) => {
  expect(formatNumber(value, format)).toBe(expected);
});

test('emphasis spans runs and keeps spaces outside its marks', () => {
  const spans = [
    { text: 'a' },
    { text: ' b', bold: true },
    { text: 'c ', bold: true },
    { text: 'd ', bold: true, italic: true },
    { text: 'e' },
  ];
  expect(inlineMarkdown(spans)).toBe('a **bc *d*** e');
});

test('formatting never adds, drops or reorders a letter', () => {
  const span = fc.record({
    text: fc.stringMatching(/^[a-c $&*_`\n]{0,6}$/),
    bold: fc.boolean(),
    italic: fc.boolean(),
    code: fc.boolean(),
  });
  const letters = (text) => text.replace(/[^a-c$&]/g, '');
  fc.assert(
    fc.property(
      fc.array(span),
      (spans) => letters(inlineMarkdown(spans)) === letters(spans.map(({ text }) => text).join('')),
    ),
    { seed: 1 },
  );
});

test('a long merged cell is given whole once, and by its first words in the rows it covers', () => {
  const text = 'word '.repeat(100).trim();
  const [{ rows }] = gridTable([
    [paragraph(text), 'left'],
    ['above', 'left'],
  ]);
  expect(rows[0].cells).toEqual([text, '']);
  expect(plainText(rows[1].cells[0])).toMatch(/^(word ){30,40}word…$/);
});

test('a column is read to its end, and a shape with no position comes last', () => {
  const shape = (name, x, y, height) => ({ name, box: { x, y, width: 40, height } });
  const shapes = [
    { name: 'loose' },
    shape('d', 50, 10, 50),
    shape('c', 50, 0, 10),
    shape('b', 0, 10, 50),
    shape('a', 0, 0, 10),
  ];
  expect(inReadingOrder(shapes).map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd', 'loose']);
});
