import { layOutPages } from '#lib/documents/formats/pdf/layout/lay-out.js';
import { pageOf, run } from './made-page.js';

const body = (number) =>
  [0, 1, 2, 3].map((line) =>
    run(60, 200 + 12 * line, `Line ${line} of part ${number} says that the harbour wall was mended in time.`),
  );
const furnitureOf = (count, margin) => {
  const pages = Array.from({ length: count }, (_, index) =>
    pageOf([body(index + 1), margin(index + 1)], {}, index + 1),
  );
  return layOutPages(pages, {})
    .blocks.filter(({ role }) => role === 'furniture')
    .map(({ content }) => content);
};

test('a running header is given once, however large, and page numbers not at all', () => {
  const margin = (number) => [
    run(60, 40, 'Harbour Bank', { size: 16 }),
    run(60, 60, 'Account 5521'),
    run(60, 750, `Member of the scheme | Page ${number} of 3`),
  ];
  expect(furnitureOf(3, margin)).toEqual(['Harbour Bank', 'Account 5521', 'Member of the scheme']);
});

test('an invoice number that counts with the page is kept each time', () => {
  expect(furnitureOf(3, (number) => [run(60, 40, `Invoice no. ${500 + number}`)])).toEqual([
    'Invoice no. 501',
    'Invoice no. 502',
    'Invoice no. 503',
  ]);
});

test('a stamp that stands once in the margin is furniture, but a footnote or a total is not', () => {
  const small = { size: 8 };
  expect(furnitureOf(1, () => [run(60, 770, 'Downloaded from the library on 3 May', small)])).toEqual([
    'Downloaded from the library on 3 May',
  ]);
  expect(furnitureOf(1, () => [run(60, 767, '1', { size: 5 }), run(64, 770, 'See the minutes.', small)])).toEqual([]);
  expect(furnitureOf(1, () => [run(60, 770, 'Total due 12.00', small)])).toEqual([]);
});
