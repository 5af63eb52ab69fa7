import { converter, table } from './workbooks.js';

const convert = converter('export.xls');
const convertAsXml = converter('export.xml');
const NAMESPACE = 'urn:schemas-microsoft-com:office:spreadsheet';

const cell = (value, type = 'String', attributes = '', extra = '') =>
  `<Cell ${attributes}><Data ss:Type="${type}">${value}</Data>${extra}</Cell>`;
const row = (...cells) => `<Row>${cells.join('\n')}</Row>`;
const sheet = (name, rows, options = '') => `<Worksheet ss:Name="${name}"><Table>${rows}</Table>${options}</Worksheet>`;
const workbook = (...sheets) => `<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="${NAMESPACE}" xmlns:ss="${NAMESPACE}"><Styles>
  <Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style>
  <Style ss:ID="day"><NumberFormat ss:Format="Short Date"/></Style>
</Styles>${sheets.join('')}</Workbook>`;

const HEADER = row(cell('Fruit'), cell('Share'), cell('Picked'), cell('Sold'));
const ORDERS = workbook(
  sheet(
    'Orders',
    '<Column ss:Index="3" ss:StyleID="day"/>' +
      HEADER +
      row(
        cell('Pêche &amp; <B>plum</B>'),
        cell('0.5', 'Number', 'ss:StyleID="share"'),
        cell('2024-03-01T00:00:00.000', 'DateTime'),
        cell('1', 'Boolean'),
      ) +
      row(cell('Größe'), cell('12345678901234567890', 'Number', 'ss:Index="4"')),
  ),
);

test.each([
  ['UTF-8', Buffer.from(ORDERS)],
  ['UTF-16', Buffer.from(`\ufeff${ORDERS}`, 'utf16le')],
  ['Latin-1', Buffer.from(ORDERS, 'latin1')],
])('an Excel 2003 XML file in %s shows its cells as the sheet does', async (_, bytes) => {
  const cells = table('Fruit,Share,Picked,Sold', 'Pêche & plum,50.00%,2024-03-01,TRUE', 'Größe,,,12345678901234567890');
  expect(await convert(bytes)).toMatchObject({ format: 'xls', text: `## Orders\n\n${cells}` });
});

test('merged cells, comments and hidden sheets are kept', async () => {
  const comment = '<Comment ss:Author="Editor"><ss:Data><Font>Count again</Font></ss:Data></Comment>';
  const rows =
    row(cell('Fruit'), cell('Crates')) +
    row(cell('Pear', 'String', 'ss:MergeDown="1"'), cell('12', 'Number', '', comment)) +
    row(cell('7', 'Number', 'ss:Index="2"'));
  const { text } = await convert(
    workbook(sheet('Stock', rows, '<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>')),
  );
  expect(text).toContain(`## Stock (hidden)\n\n${table('Fruit,Crates', 'Pear,12', 'Pear,7')}`);
  expect(text).toMatch(/B2.*Editor.*Count again/);
});

test('a file that is cut short is refused', async () => {
  await expect(convert(ORDERS.slice(0, -60))).rejects.toThrow('cut short');
});

test('under the name of an XML file it stays XML', async () => {
  expect((await convertAsXml(ORDERS)).text).toBe(ORDERS);
});
