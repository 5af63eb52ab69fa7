import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readDocument } from '#lib/documents/read-document.js';
import { readers } from '#lib/documents/formats/sheets/readers.js';
import { compoundOf } from '../../support/containers.js';
import { converter, table } from './workbooks.js';

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/sheets/${name}`, import.meta.url));

const VALUES = [
  'Kind,Value',
  'text,NA',
  'whole,12',
  'zeros,007',
  'truth,TRUE',
  'blank,',
  'day,2024-02-29',
  'moment,2024-02-29 23:30',
  'clock,18:00',
  'percent,50%',
  'money,$340.00',
  'tail,3.3',
  'negative,-1234.56',
  'error,#DIV/0!',
  'rich,plain bold 東京',
];
const VALUES_TABLE = `${table(...VALUES, 'link,[Site](https://example.org/a?b=1)')}\n| awkward | a\\|b, "c"<br>second line |`;

const ENCRYPTED_PACKAGE = compoundOf({ EncryptionInfo: 'key', EncryptedPackage: 'cipher' });
const FILES = ['features.xlsx', 'features.xls', 'features.ods', 'features-1904.xlsx', 'features-1904.xls'];

describe.each(FILES.flatMap((name) => [true, false].map((native) => [name, native])))(
  '%s, native readers %s',
  (name, nativeReaders) => {
    const read = (options) => readDocument({ path: fixture(name) }, options, { nativeReaders });
    let conversion;
    const sheet = (title) => conversion.text.split(`## ${title}\n\n`)[1].split('\n\n## ')[0];
    beforeAll(async () => {
      conversion = await read({});
    });

    test('is read by our own reader with nothing to warn of', () => {
      expect(conversion).toMatchObject({ reader: name.split('.')[1], warnings: [] });
    });

    test('has one heading a sheet, in workbook order', () => {
      expect(conversion.text.match(/(?<=^## ).*/gm)).toEqual([
        'Values',
        'Layout',
        'Partly hidden',
        'Workings (hidden)',
        'Drawn',
        'Long',
      ]);
    });

    test('gives each cell as the sheet shows it', () => {
      expect(sheet('Values')).toBe(VALUES_TABLE);
    });

    test('trims margins, sets the title apart, repeats a merged value and parts two tables', () => {
      const tables = [table('Region,Item,Count', 'North,Bolts,4', 'North,Nuts,6'), table('Supplier,Days', 'Acme,3')];
      expect(sheet('Layout')).toBe(['Stock report', ...tables].join('\n\n'));
    });

    test('labels hidden rows and columns', () => {
      expect(sheet('Partly hidden')).toBe(table('Name,Cost (hidden),', 'seen,1,', 'unseen,2,(hidden)'));
    });

    test('keeps the chart, text box, picture, comment and page header, once each', () => {
      const expected = [
        table('Orchard,Tonnes', 'East,31', 'West,47'),
        'Chart: Harvest by orchard (bar chart)',
        'Axes: Weight',
        table(',Tonnes', 'East,31', 'West,47'),
        'Figures are provisional',
        // LibreOffice saves no description in this format.
        name.endsWith('.xls') ? '<!-- image -->' : '[Image: Company logo]',
        'Comment on B3 ("47") [author: Audit]: Counted twice',
        'Page header or footer: Internal use only',
      ];
      expect(sheet('Drawn').split('\n\n').sort()).toEqual(expected.sort());
    });

    test('keeps long texts whole', () => {
      const rows = Array.from({ length: 40 }, (_, index) => `${index} ${(index % 2 ? 'é' : 'ж').repeat(500)}`);
      expect(sheet('Long')).toBe(table(...rows));
    });

    test('becomes CSV on request', async () => {
      const { text } = await read({ tables: 'csv' });
      const values = [
        'Sheet: Values',
        ...VALUES,
        'link,Site (https://example.org/a?b=1)',
        'awkward,"a|b, ""c""\nsecond line"',
      ];
      const layout = [
        'Sheet: Layout',
        'Stock report,,',
        'Region,Item,Count',
        'North,Bolts,4',
        'North,Nuts,6',
        ',,',
        'Supplier,Days,',
        'Acme,3,',
      ];
      expect(text.split('\n\n').slice(0, 2)).toEqual([values.join('\n'), layout.join('\n')]);
      expect(text).toContain('\nChart: Harvest by orchard (bar chart),\nAxes: Weight,\n,Tonnes\nEast,31\nWest,47\n');
    });
  },
);

describe.each(['xlsx', 'xls', 'ods'])('%s', (format) => {
  const convert = converter(`book.${format}`);

  test.each([true, false])('with a password is reported as encrypted, native readers %s', async (nativeReaders) => {
    const content = format === 'xlsx' ? ENCRYPTED_PACKAGE : readFileSync(fixture(`encrypted.${format}`));
    const reading = convert(content, {}, { nativeReaders });
    await expect(reading).rejects.toMatchObject({ code: 'document_encrypted' });
  });

  test('cut short is refused', async () => {
    const whole = readFileSync(fixture(`features.${format}`));
    const reading = convert(whole.subarray(0, whole.length >> 1));
    await expect(reading).rejects.toMatchObject({ code: 'document_unreadable' });
  });

  test('has a native last resort, which warns of what it loses and writes no CSV', async () => {
    const read = (options) => readers[format].at(-1).read({ path: fixture(`features.${format}`), format, options });
    expect(await read({})).toEqual({
      blocks: [expect.objectContaining({ text: expect.stringContaining('Bolts') })],
      warnings: [expect.stringContaining('only its cell values')],
    });
    await expect(read({ tables: 'csv' })).rejects.toThrow('cannot write CSV');
  });
});
