import fc from 'fast-check';
import { chunkText } from '#lib/documents/chunk-text.js';

const RUNS = { seed: 20, numRuns: 400 };
const PIECES = ['word', ' ', '. ', '\n', '\r\n', '\n\n', '。', '」', '؟ ', '| a |', 'a,b', '"', 'e\u0301', '\u0301'];
const GRAPHEMES = ['😀', '👩‍👩‍👧', '🇩🇪', '🇫', '👍🏽', 'क्षि', '한', '\u0600'];
const texts = fc.array(fc.constantFrom(...PIECES, ...GRAPHEMES), { size: 'large' }).map((list) => list.join(''));

test('chunks are never empty or too long, and join back exactly', () => {
  const anyText = fc.oneof(texts, fc.string({ unit: 'binary', size: 'large' }));
  fc.assert(
    fc.property(anyText, fc.integer({ min: 1, max: 200 }), (text, max) => {
      const chunks = chunkText(text, max);
      expect(chunks.join('')).toBe(text);
      expect(chunks.filter(({ length }) => length === 0 || length > max)).toEqual([]);
    }),
    RUNS,
  );
});

test('no grapheme that fits a chunk is split', () => {
  const graphemesOf = (text) => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  fc.assert(
    fc.property(texts, fc.integer({ min: 16, max: 80 }), (text, max) => {
      const whole = graphemesOf(text);
      fc.pre(whole.every(({ length }) => length <= max));
      expect(chunkText(text, max).flatMap(graphemesOf)).toEqual(whole);
    }),
    { ...RUNS, numRuns: 150 },
  );
});

test('an endless grapheme is split between code points', () => {
  const chunks = chunkText('👩\u200d'.repeat(50), 10);
  expect(chunks.every((chunk) => chunk.isWellFormed())).toBe(true);
});

test('empty text has no chunks, and the default size is 10,000', () => {
  expect(chunkText('')).toEqual([]);
  expect(chunkText('x'.repeat(20_001)).map(({ length }) => length)).toEqual([10_000, 10_000, 1]);
  expect(() => chunkText('x', 0)).toThrow(RangeError);
});

test.each([
  ['a paragraph before a sentence', 'One two three four five.\n\n', 'Six. Seven eight nine ten eleven'],
  ['a sentence before a wrapped line', 'One two three four five. ', 'Six seven\neight nine ten eleven'],
  ['no abbreviation or decimal', 'One two three four five. ', 'Dr. Li 3.5 e.g. ten eleven'],
  ['a closing quote', 'He said “one two three.” ', 'Then he left the room for good'],
  ['Chinese', `${'今天天气很好'.repeat(4)}。`, '我们去公园散步，然后回家吃饭再看电视休息'],
  ['Japanese', `「${'今日は晴れです'.repeat(3)}。」`, '明日は雨が降るでしょう、傘を持って行きます'],
  ['Arabic', 'هل ذهبت إلى المدرسة اليوم؟ ', 'نعم ذهبت إليها في الصباح الباكر'],
  ['a word when no sentence is in reach', 'Hi. one two three four five six seven ', 'eight nine'],
  ['a table row, however early', '| a | b |\n', '| One two three. Four five. | Six seven |\n'],
  ['a CSV record, not a quoted line break', 'id,note\n1,ok\n', '2,"One two three.\n\nFour five six"\n3,x\n'],
])('cuts at %s', (_, first, rest) => {
  expect(chunkText(first + rest, 40)[0]).toBe(first);
});

test('CSV records stay whole', () => {
  const field = fc.constantFrom('x', '12.5', 'One. Two', '"a, b"', '"Line one.\nLine ""two"", c"', '"p\n\nq"', '');
  const records = fc.array(fc.tuple(field, field), { minLength: 20, maxLength: 60 });
  fc.assert(
    fc.property(records, fc.constantFrom(',', ';', '\t'), (rows, delimiter) => {
      const csv = rows.map((row, index) => `${[`id${index}`, ...row].join(delimiter)}\n`).join('');
      for (const chunk of chunkText(csv, 150)) expect(chunk).toMatch(/^id\d/);
    }),
    RUNS,
  );
});
