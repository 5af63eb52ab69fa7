import { zipOf } from '../../support/containers.js';
import { converter, dataSheet, table } from './workbooks.js';

const convert = converter('book.ods');
const odsOf = (rows) =>
  zipOf({
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'content.xml': `<document-content><body><spreadsheet><table name="Data">${rows}</table></spreadsheet></body></document-content>`,
  });
const repeated = (rows, columns, content) =>
  `<table-row number-rows-repeated="${rows}"><table-cell number-columns-repeated="${columns}">${content}</table-cell></table-row>`;

test('repeats filled cells, and passes over empty ones however many', async () => {
  const { text } = await convert(odsOf(repeated(2, 2, '<p>a<s c="2"/>b</p>') + repeated(1_048_000, 16_384, '')));
  expect(text).toBe(dataSheet(table('a  b,a  b', 'a  b,a  b')));
});

test('refuses a sheet filled to the brim by repeats', async () => {
  await expect(convert(odsOf(repeated(1_048_576, 16_384, '<p>x</p>')))).rejects.toMatchObject({
    code: 'limit_exceeded',
  });
});

test.each([
  ['value-type="percentage" value="0.07"', '7%'],
  ['value-type="currency" currency="EUR" value="3.5"', '3.5 EUR'],
  ['value-type="date" date-value="2024-02-29T00:00:00"', '2024-02-29'],
  ['value-type="time" time-value="PT9H05M00S"', '09:05:00'],
  ['value-type="boolean" boolean-value="true"', 'TRUE'],
  ['formula="of:=SUM([.A2:.A9])"', '=SUM(A2:A9)'],
])('a cell saved as only %s shows %s', async (attributes, shown) => {
  const { text } = await convert(odsOf(`<table-row><table-cell ${attributes}/></table-row>`));
  expect(text).toBe(dataSheet(shown));
});
