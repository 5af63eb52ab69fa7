import ExcelJS from 'exceljs';
import { readers } from '#lib/documents/formats/sheets/readers.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';
import { converter, dataSheet, merged, relationships, table, xlsxOf, xlsxParts } from './workbooks.js';

const convert = converter('book.xlsx');
const sourceOf = scratchFiles();
const textOf = async (description) => (await convert(xlsxOf(description))).text;
const PAIR = [
  ['Name', 'Count'],
  ['Ann', 2],
];
const PAIR_TABLE = table('Name,Count', 'Ann,2');

describe.each([true, false])('other producers, native readers %s', (nativeReaders) => {
  const SHEET = 'xl/worksheets/sheet1.xml';
  const parts = xlsxParts({ rows: PAIR });
  const prefixed = (xml) => xml.replace(/<(\/?)/g, '<$1x:').replace('xmlns=', 'xmlns:x=');
  test.each([
    ['prefixed names', { [SHEET]: prefixed(parts[SHEET]), 'xl/workbook.xml': prefixed(parts['xl/workbook.xml']) }],
    ['no addresses', { [SHEET]: parts[SHEET].replace(/ r="\w+"/g, '') }],
    ['single quotes and indents', { [SHEET]: parts[SHEET].replaceAll('"', "'").replaceAll('><', '>\n  <') }],
    ['UTF-16', { [SHEET]: Buffer.from(`\ufeff${parts[SHEET]}`, 'utf16le') }],
    ['rows out of order', { [SHEET]: parts[SHEET].replace(/(<row r="1">.*)(<row r="2">.*<\/row>)/, '$2$1') }],
    ['an absolute part name', { 'xl/_rels/workbook.xml.rels': relationships({ data: ['worksheet', `/${SHEET}`] }) }],
  ])('%s', async (_, changes) => {
    const conversion = await convert(zipOf({ ...parts, ...changes }), {}, { nativeReaders });
    expect(conversion).toMatchObject({ text: dataSheet(PAIR_TABLE), reader: 'xlsx', warnings: [] });
  });
});

describe('cells', () => {
  const styles =
    '<styleSheet><cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>';
  const strings = '<sst><si/><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si></sst>';
  test.each([
    ['a shared string, without its phonetic guide', 't="s"', '<v>1</v>', '東京'],
    ['an escaped character', 't="str"', '<v>a_x0009_b _x005F_x0041_ &lt;&#233;</v>', 'a\tb \\_x0041_ <é'],
    ['a short date', 's="1"', '<v>45351</v>', '2024-02-29'],
    ['an ISO date', 't="d" s="1"', '<v>2024-02-29T00:00:00Z</v>', '2024-02-29'],
    ['a long number', '', '<v>12345678901234567890</v>', '12345678901234567890'],
    ['false', 't="b"', '<v>0</v>', 'FALSE'],
    ['a stored result', 't="str"', '<f>A2&amp;"x"</f><v>done</v>', 'done'],
    ['a stored zero', '', '<f>1-1</f><v>0</v>', '0'],
    [
      'a link formula',
      't="str"',
      '<f>HYPERLINK("https://example.org/","Go")</f><v>Go</v>',
      '[Go](https://example.org/)',
    ],
  ])('%s', async (_, attributes, xml, shown) => {
    const parts = { 'xl/styles.xml': styles, 'xl/sharedStrings.xml': strings };
    expect(await textOf({ rows: [[{ attributes, xml }]], parts })).toBe(dataSheet(shown));
  });

  test('a formula with no result is shown itself, shifted where it is shared, with a warning', async () => {
    const first = { xml: '<f t="shared" si="0" ref="B1:B2">LOG10(A1)+$A$1&amp;"A1"</f><v/>' };
    const rows = [
      [1, first],
      [2, { xml: '<f t="shared" si="0"/>' }],
    ];
    expect(await convert(xlsxOf({ rows }))).toMatchObject({
      text: dataSheet(table('1,=LOG10(A1)+$A$1&"A1"', '2,=LOG10(A2)+$A$1&"A1"')),
      warnings: [expect.stringContaining('no stored result')],
    });
  });

  test('the zero that a library stores for every formula is not taken for a result', async () => {
    const rows = [[5, { xml: '<f>A1*2</f><v>0</v>' }]];
    expect(await textOf({ rows, settings: '<calcPr fullCalcOnLoad="1"/>' })).toBe(dataSheet(table('5,=A1*2')));
  });

  test('only an address that can be followed becomes a link', async () => {
    const after =
      '<hyperlinks><hyperlink ref="A1" r:id="web" location="top"/><hyperlink ref="B1" location="Other!A1"/><hyperlink ref="C1" r:id="mail"/></hyperlinks>';
    const related = { web: ['hyperlink', 'https://example.org/a (1)'], mail: ['hyperlink', 'mailto:a@example.org'] };
    expect(await textOf({ rows: [['Web', 'Next', 'a@example.org']], after, related })).toBe(
      dataSheet(table('[Web](https://example.org/a%20%281%29#top),Next (#Other!A1),a@example.org')),
    );
  });
});

describe('annotations', () => {
  test('a thread comes once, with its authors', async () => {
    const parts = {
      'xl/people.xml': '<personList><person id="p" displayName="Sales"/></personList>',
      'xl/notes.xml':
        '<comments><commentList><comment ref="B2"><text><t>[Threaded comment] Why?</t></text></comment></commentList></comments>',
      'xl/threads.xml':
        '<t><threadedComment ref="B2" personId="p"><text>Why?</text></threadedComment><threadedComment ref="B2" parentId="1"><text>Returns</text></threadedComment></t>',
    };
    const related = { a: ['comments', '../notes.xml'], b: ['threadedComment', '../threads.xml'] };
    expect(await textOf({ rows: PAIR, parts, related })).toBe(
      dataSheet(PAIR_TABLE, 'Comment on B2 ("2") [author: Sales]: Why?', 'Reply: Returns'),
    );
  });

  const frame =
    '<anchor><graphicFrame><graphic><graphicData><chart r:id="c"/></graphicData></graphic></graphicFrame></anchor>';
  const box = '<anchor><grpSp><sp><txBody><p><r><t># Draft</t></r></p></txBody></sp></grpSp></anchor>';
  const withChart = (chart) =>
    xlsxOf({
      rows: PAIR,
      related: { d: ['drawing', '../drawing.xml'] },
      parts: {
        'xl/drawing.xml': `<wsDr>${frame}${box}</wsDr>`,
        'xl/_rels/drawing.xml.rels': relationships({ c: ['chart', 'chart.xml'] }),
        'xl/chart.xml': chart,
      },
    });
  const chartOf = (values) =>
    `<chartSpace><chart><plotArea><pieChart><ser><tx><strRef><f>Data!B1</f></strRef></tx><cat><numRef><f>'Data'!$A$2</f></numRef></cat>
     <val><numRef><f>${values}</f></numRef></val></ser></pieChart></plotArea></chart></chartSpace>`;

  test('a chart that holds no copy of its data gets it from the cells', async () => {
    const { text } = await convert(withChart(chartOf('Data!B2:B2')));
    expect(text).toBe(dataSheet(PAIR_TABLE, 'Pie chart', table(',Count', 'Ann,2'), '\\# Draft'));
  });

  test.each([
    ['damaged', 'not XML', 'A chart could not be read'],
    ['drawn from another file', chartOf('[1]Other!B2'), 'chart data at [1]Other!B2'],
  ])('a chart that is %s gives a warning and the rest converts', async (_, chart, warning) => {
    const { text, warnings } = await convert(withChart(chart));
    expect(warnings).toEqual([expect.stringContaining(warning)]);
    expect(text).toContain(PAIR_TABLE);
    expect(text).toContain('Draft');
  });

  test('an embedded file is announced', async () => {
    const { warnings } = await convert(xlsxOf({ rows: PAIR, related: { o: ['oleObject', '../object.bin'] } }));
    expect(warnings).toEqual(['An embedded file on sheet "Data" was left out.']);
  });
});

describe('size', () => {
  test('formatting, validation and merging over the whole sheet add nothing', async () => {
    const data =
      '<row r="1"><c r="A1"><v>1</v></c><c r="XFD1"><v>2</v></c></row><row r="1048576"><c r="A1048576" s="1"/></row>';
    const after = `${merged('A1:XFC1048576')}<dataValidations><dataValidation sqref="A1:XFD1048576"/></dataValidations>`;
    expect(await textOf({ data, after })).toBe(dataSheet(table('1,2')));
  });

  test('a long sheet loses no row and reports progress', async () => {
    const rows = Array.from({ length: 25_000 }, (_, index) => [index, `né ${index}`]);
    const reports = [];
    const { text } = await convert(xlsxOf({ rows }), {}, { progress: (done, total) => reports.push(done / total) });
    expect(text === dataSheet(table(...rows.map(String)))).toBe(true);
    expect(reports.filter((share) => share > 0 && share < 1).length).toBeGreaterThan(0);
  });

  test('a few cells that would make an enormous table are refused', async () => {
    const cell = (address) => `<c r="${address}"><v>1</v></c>`;
    const top = `<row>${'<c><v>1</v></c>'.repeat(10_000)}</row>`;
    const side = Array.from({ length: 3000 }, (_, index) => `<row>${cell(`A${index + 2}`)}</row>`).join('');
    await expect(convert(xlsxOf({ data: top + side }))).rejects.toMatchObject({ code: 'limit_exceeded' });
  });
});

describe('exceljs', () => {
  test('gives the same cells as our own reader', async () => {
    const book = new ExcelJS.Workbook();
    const sheet = book.addWorksheet('Data');
    sheet.addRows([
      ['Day', 'Share', 'Rich', 'Link', 'Sum', 'Open', 'Flag'],
      [
        new Date('2024-02-29'),
        0.5,
        { richText: [{ text: 'a' }, { text: 'b' }] },
        { text: 'Site', hyperlink: 'https://example.org/' },
        { formula: '1+2', result: 3 },
        { formula: 'E2' },
        true,
      ],
      [null, 1],
    ]);
    sheet.mergeCells('A2:A3');
    Object.assign(sheet.getCell('B2'), { numFmt: '0%', note: 'Check' });
    sheet.getRow(3).hidden = true;
    const context = { ...sourceOf(Buffer.from(await book.xlsx.writeBuffer())), format: 'xlsx', options: {} };
    const [own, second] = await Promise.all(readers.xlsx.slice(0, 2).map((reader) => reader.read(context)));
    expect(writeMarkdown(second.blocks)).toContain(
      '| 2024-02-29 | 50% | ab | [Site](https://example.org/) | 3 | =E2 | TRUE |  |',
    );
    expect(writeMarkdown(second.blocks)).toBe(writeMarkdown(own.blocks).replace(' [author: Author]', ''));
  });

  test('takes over from a package that points at the wrong main part', async () => {
    const parts = { '_rels/.rels': relationships({ main: ['officeDocument', 'xl/missing.xml'] }) };
    const conversion = await convert(xlsxOf({ rows: PAIR, parts }), {}, { nativeReaders: false });
    expect(conversion).toMatchObject({ reader: 'exceljs', text: dataSheet(PAIR_TABLE) });
    expect(conversion.warnings.join()).toContain('charts, text boxes and pictures were left out');
  });
});

test.each([
  ['is only listed', '', []],
  ['is shown', '<drawing r:id="d"/>', ['A drawing could not be read and was left out.']],
])('a missing drawing that %s is warned of accordingly', async (_, after, warnings) => {
  const workbook = xlsxOf({ rows: PAIR, after, related: { d: ['drawing', '../drawings/drawing1.xml'] } });
  expect((await convert(workbook)).warnings).toEqual(warnings);
});
