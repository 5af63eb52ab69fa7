import { converter, dataSheet, relationships, table, xlsxOf } from './workbooks.js';

const convert = converter('parts.xlsx');
const rowsWith = (cell) => [
  ['Part', 'Photo'],
  ['Valve', cell],
];
const STAND_IN = { attributes: 't="e" vm="1"', xml: '<v>#VALUE!</v>' };

const richValue = (type, keys, values) => ({
  'xl/metadata.xml':
    '<metadata><futureMetadata name="XLRICHVALUE"><bk><rvb i="0"/></bk></futureMetadata><valueMetadata><bk><rc t="1" v="0"/></bk></valueMetadata></metadata>',
  'xl/richData/rdrichvalue.xml': `<rvData><rv s="0">${values.map((value) => `<v>${value}</v>`).join('')}</rv></rvData>`,
  'xl/richData/rdrichvaluestructure.xml': `<rvStructures><s t="${type}">${keys.map((key) => `<k n="${key}"/>`).join('')}</s></rvStructures>`,
});

test.each([
  [
    'a picture placed in it',
    STAND_IN,
    richValue('_localImage', ['_rvRel:LocalImageIdentifier', 'Text'], [0, 'Brass']),
    '[Image: Brass]',
  ],
  ['linked data', STAND_IN, richValue('_linkedentity', ['_DisplayString'], ['Lisbon']), 'Lisbon'],
  [
    'a picture of WPS Office',
    { attributes: 't="str"', xml: '<f>_xlfn.DISPIMG("ID_1",1)</f><v>=DISPIMG("ID_1",1)</v>' },
    {},
    '<!-- image -->',
  ],
  [
    'a picture from the web',
    { xml: '<f>_xlfn.IMAGE("https://example.org/a.png","Brass")</f>' },
    {},
    '![Brass](https://example.org/a.png)',
  ],
  ['a true error', { attributes: 't="e"', xml: '<f>A2+1</f><v>#VALUE!</v>' }, {}, '#VALUE!'],
])('a cell shows %s', async (_, cell, parts, shown) => {
  expect((await convert(xlsxOf({ rows: rowsWith(cell), parts }))).text).toBe(
    dataSheet(table('Part,Photo', `Valve,${shown}`)),
  );
});

test('a picture that covers many cells belongs to none', async () => {
  const corner = (name, column, row) => `<${name}><col>${column}</col><row>${row}</row></${name}>`;
  const parts = {
    'xl/drawing.xml': `<wsDr><twoCellAnchor>${corner('from', 1, 1)}${corner('to', 6, 9)}<pic/></twoCellAnchor></wsDr>`,
    'xl/_rels/drawing.xml.rels': relationships({}),
  };
  const { text } = await convert(
    xlsxOf({ rows: rowsWith(null), related: { d: ['drawing', '../drawing.xml'] }, parts }),
  );
  expect(text).toBe(dataSheet(table('Part,Photo', 'Valve,'), '<!-- image -->'));
});
