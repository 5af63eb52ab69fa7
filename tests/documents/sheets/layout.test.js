import fc from 'fast-check';
import { workbookBlocks } from '#lib/documents/formats/sheets/layout/workbook-blocks.js';
import { writeCsv } from '#lib/documents/writers/csv.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';
import { parseArea } from '#lib/documents/formats/sheets/address.js';
import { Workbook } from '#lib/documents/formats/sheets/workbook.js';
import { dataSheet, table } from './workbooks.js';

const workbookToMarkdown = (workbook) => writeMarkdown(workbookBlocks(workbook, {}).blocks);
const workbookToCsv = (workbook) => writeCsv(workbookBlocks(workbook, { tables: 'csv' }).blocks);

function workbookOf(rows, merges = []) {
  const workbook = new Workbook();
  const sheet = workbook.addSheet('Data');
  rows.forEach((row, index) => row.split(',').forEach((text, column) => sheet.setCell(index, column, text)));
  for (const area of merges) sheet.merge(typeof area === 'string' ? parseArea(area) : area);
  return workbook;
}

test.each([
  ['a blank header stays blank', [',Q1,Q2', 'Ann,,2'], [table(',Q1,Q2', 'Ann,,2')]],
  ['a lone heading beside an empty corner is no title', [',Colour', 'sky,blue'], [table(',Colour', 'sky,blue')]],
  [
    'titles and notes are text',
    ['Report', 'March', '', 'a,b', '1,2', '', 'Source: us'],
    ['Report', 'March', table('a,b', '1,2'), 'Source: us'],
  ],
  ['empty rows do not end a table', ['a,b', '', 'x,1', '', '', 'Total,1'], [table('a,b', 'x,1', 'Total,1')]],
  ['nor one with no figures', ['a,b', 'c,d', '', 'e,f'], [table('a,b', 'c,d', 'e,f')]],
  [
    'a section label stays in its table',
    ['a,b', 'x,1', '', 'Costs', '', 'y,2'],
    [table('a,b', 'x,1', 'Costs,', 'y,2')],
  ],
  [
    'a new header starts a table',
    ['a,b,c', 'x,1,2', '', 'Item,2023,2024', 'y,3,4'],
    [table('a,b,c', 'x,1,2'), table('Item,2023,2024', 'y,3,4')],
  ],
  [
    'tables side by side are parted',
    ['a,b,,c,d', 'x,1,,y,2', 'z,3'],
    [table('a,b', 'x,1', 'z,3'), table('c,d', 'y,2')],
  ],
  [
    'a spacer column does not part figures from their labels',
    ['Item,Note,,Q1,Q2', 'x,1,,2,3', 'Unaudited'],
    [table('Item,Note,Q1,Q2', 'x,1,2,3', 'Unaudited,,,')],
  ],
  ['one column is a table', ['Name', 'Ann', 'Bo'], [table('Name', 'Ann', 'Bo')]],
  ['a title cannot pass for a sheet', ['## Other', 'a,b'], ['\\## Other', table('a,b')]],
  ['an empty sheet is only named', [], []],
])('%s', (_, rows, blocks) => {
  expect(workbookToMarkdown(workbookOf(rows))).toBe(dataSheet(...blocks));
});

test.each([
  [
    'a group heading stands over each of its columns',
    [',Sales,', 'Shop,Q1,Q2'],
    ['B1:C1'],
    table(',Sales,Sales', 'Shop,Q1,Q2'),
  ],
  ['columns and rows that only give a cell room go', ['a,,b', '', '1,,2'], ['A1:B2', 'A3:B3'], table('a,b', '1,2')],
  ['a banner is given once', ['a,b', 'Part one', '1,2'], ['A2:B2'], table('a,b', 'Part one,', '1,2')],
])('%s', (_, rows, merges, expected) => {
  expect(workbookToMarkdown(workbookOf(rows, merges))).toBe(dataSheet(expected));
});

test('no arrangement loses a cell, or doubles one that is not merged', () => {
  const kinds = fc.array(fc.array(fc.constantFrom('', '', 'w', '-'), { maxLength: 9, size: 'max' }), {
    maxLength: 12,
    size: 'max',
  });
  const area = fc
    .tuple(fc.nat(11), fc.nat(8), fc.nat(3), fc.nat(3))
    .map(([top, left, down, across]) => ({ top, left, bottom: top + down, right: left + across }));
  const keepsAll = fc.property(kinds, fc.array(area, { maxLength: 2 }), (grid, merges) => {
    let count = 100;
    const rows = grid.map((row) => row.map((kind) => kind && `${kind}${count++}`).join());
    const cells = (text) => text.match(/[w-]\d{3}/g)?.sort() ?? [];
    for (const write of [workbookToMarkdown, workbookToCsv]) {
      const found = cells(write(workbookOf(rows, merges)));
      expect(merges.length ? [...new Set(found)] : found).toEqual(cells(rows.join()));
    }
  });
  fc.assert(keepsAll, { seed: 1, numRuns: 1000 });
});
