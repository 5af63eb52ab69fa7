// Documents of any size, the same on every run.
import { docxOf, pdfOf, xlsxOf } from '../tests/support/samples.js';

const WORDS =
  `the of and to in that is for with as report market water policy energy system results method growth region service
  between during because however measured increase public research community development important different`.split(
    /\s+/,
  );

function sentence(seed, length = 13) {
  const word = (index) => WORDS[(Math.imul(seed * 31 + index, 2654435761) >>> 9) % WORDS.length];
  return `Item ${seed} ${Array.from({ length: length - 2 }, (_, index) => word(index)).join(' ')}.`;
}

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

export const textPdf = (pages, seed = 0) =>
  pdfOf(...range(pages, (page) => range(42, (line) => sentence(seed + page * 42 + line, 11)).join('\n')));

export const wordFile = (paragraphs) =>
  docxOf(...range(paragraphs, (index) => range(4, (n) => sentence(index * 4 + n)).join(' ')));

export const workbook = (rows) =>
  xlsxOf({
    Orders: [
      ['id', 'region', 'note', 'units', 'price', 'total'],
      ...range(rows, (row) => [row, WORDS[row % 30], sentence(row, 5), row % 97, (row % 1000) / 4, row * 3]),
    ],
  });
