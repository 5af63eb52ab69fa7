import fc from 'fast-check';
import iconv from 'iconv-lite';
import { csvRecords } from '#lib/documents/formats/sheets/csv/records.js';
import { converter, table } from './workbooks.js';

const convert = converter('data.csv');
const CLEAN = 'Name,City,Count\nJosé,Zürich,12\nNA,,007\n';
const CLEAN_TABLE = table('Name,City,Count', 'José,Zürich,12', 'NA,,007');

describe.each([true, false])('native readers %s', (nativeReaders) => {
  test.each([
    ['as it is', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['in windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['with semicolons', CLEAN.replaceAll(',', ';')],
    ['with pipes', CLEAN.replaceAll(',', '|')],
    ['with a sep= line', `sep=^\r\n${CLEAN.replaceAll(',', '^')}`],
    ['with old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['with doubled carriage returns', CLEAN.replaceAll('\n', '\r\r\n')],
    ['with every field quoted and spaced', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ['with empty margins', `,,,,\n${CLEAN.replace(/.+/g, ',$&,')},,,,\n\x1a`],
  ])('a table saved %s reads the same', async (_, content) => {
    expect(await convert(content, {}, { nativeReaders })).toMatchObject({ text: CLEAN_TABLE, warnings: [] });
  });
});

test.each([
  ['a title', `Staff list\n\n${CLEAN.replaceAll(',', ';')}`, `Staff list\n\n${CLEAN_TABLE}`],
  ['a long preamble', 'one\ntwo\nthree\nfour\na;b\n1;2\n', `one\n\ntwo\n\nthree\n\nfour\n\n${table('a,b', '1,2')}`],
  ['uneven rows', 'a,b\n1,2,3\n4\n', table('a,b,', '1,2,3', '4,,')],
  ['a single column', 'Name\nAnn; Bo\nCy\nDi\n', table('Name', 'Ann; Bo', 'Cy', 'Di')],
  ['decimal commas', '1,5;2,5\n3,5;4,5\n', '| 1,5 | 2,5 |\n| --- | --- |\n| 3,5 | 4,5 |'],
  ['one column of decimal commas', 'Preis\n1,5\n2\n', '| Preis |\n| --- |\n| 1,5 |\n| 2 |'],
  ['semicolons inside quotes', '"a;b",c\n"d;e",f\n', table('a;b,c', 'd;e,f')],
  ['a pipe and a line break in a cell', 'a,b\n"x|y","1\r\n2"\n', table('a,b', 'x\\|y,1<br>2')],
  ['stray quotes', 'a,b\n"Big" Joe,5" nail\n"open,2\n', table('a,b', '"Big" Joe,5" nail', '"open,2')],
  ['backslash escapes', 'a,b\n"say \\"hi\\"","C:\\"\n', table('a,b', 'say "hi",C:\\')],
])('%s', async (_, content, expected) => {
  expect((await convert(content)).text).toBe(expected);
});

test('is only decoded when CSV is asked for', async () => {
  const text = '名前;住所\n山田太郎;"東京都"\n';
  expect((await convert(iconv.encode(text, 'cp932'), { tables: 'csv' })).text).toBe(text);
});

test('reads back whatever was written by the rules', () => {
  const field = fc.string({ unit: fc.constantFrom('a', '"', ',', '\n', ' ', '\\'), maxLength: 6 });
  const roundTrip = fc.property(fc.array(fc.array(field, { minLength: 1 })), (records) => {
    const quote = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const text = records.map((fields) => `${fields.map(quote).join()}\n`).join('');
    expect([...csvRecords(text, ',')].map(({ fields }) => fields)).toEqual(records);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 500 });
});
