import fc from 'fast-check';
import snappy from 'snappyjs';
import { detectType } from '#lib/documents/detect-type.js';
import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (members, name, options = {}) => readDocument(file(zipOf(members), name), options);

const varint = (value) => (value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...varint(Math.floor(value / 0x80))]);

/** Protocol Buffers from `{ field: value }`, where a list is a repeated field. */
function encode(message) {
  const fields = Object.entries(message).flatMap(([field, values]) =>
    [values].flat().flatMap((value) => {
      if (typeof value === 'number') return Buffer.from([...varint(field * 8), ...varint(value)]);
      const bytes = typeof value === 'string' || Buffer.isBuffer(value) ? Buffer.from(value) : encode(value);
      return [Buffer.from([...varint(field * 8 + 2), ...varint(bytes.length)]), bytes];
    }),
  );
  return Buffer.concat(fields);
}

/** `build` gets a function that stores an object and gives a reference to it, and returns the root's type and message. */
function iwa(build) {
  const objects = [];
  const store = (type, message, id = objects.length + 2) => {
    const body = encode(message);
    const info = encode({ 1: id, 2: { 1: type, 3: body.length } });
    objects.push(Buffer.concat([Buffer.from(varint(info.length)), info, body]));
    return { 1: id };
  };
  store(...build(store), 1);
  const block = snappy.compress(Buffer.concat(objects));
  return Buffer.concat([Buffer.from([0, block.length & 0xff, block.length >> 8, 0]), block]);
}

const documentOf = (build) => ({ 'Index/Document.iwa': iwa(build) });
const runs = (...entries) => ({
  1: entries.map(([at, value]) => (value === undefined ? { 1: at } : { 1: at, 2: value })),
});
const uint32 = (...values) => Buffer.from(new Uint32Array(values).buffer);
const double = (value) => Buffer.from(new Float64Array([value]).buffer);
const cell = (type, flags, ...values) => Buffer.concat([Buffer.from([5, type, 0, 0]), uint32(0, flags), ...values]);
const decimal = (digits, exponent, sign = 0) => uint32(digits, 0, 0, (sign << 31) | ((6176 + exponent) << 17));

function table(store, name) {
  const rows = [
    [cell(3, 0x8, uint32(1)), cell(5, 0x4, double(86_400)), cell(6, 0x2, double(1))],
    [cell(2, 0x1, decimal(46_025, -2, 1)), cell(2, 0x2001, decimal(5, -1), uint32(1)), cell(7, 0x2, double(5400))],
  ].map((cells, index) => {
    const offsets = cells.map((_, at) => Buffer.concat(cells.slice(0, at)).length);
    return { 1: index, 6: Buffer.concat(cells), 7: Buffer.from(new Uint16Array([...offsets, 0xffff]).buffer) };
  });
  const data = {
    3: { 1: { 1: 0, 2: store(6002, { 5: rows }) } },
    4: store(6005, { 3: { 1: 1, 3: 'Plums' } }),
    22: store(6005, { 3: { 1: 1, 6: { 1: 258, 2: 253 } } }),
  };
  return store(6000, { 2: store(6001, { 4: data, 8: name }) });
}
const TABLE = '| Plums | 2001-01-02 | TRUE |\n| --- | --- | --- |\n| -460.25 | 50% | 1h 30m |';

const PAGES = documentOf((store) => {
  const body = store(2001, {
    1: 0,
    3: 'Notes\n106 cells\x0e, not gone\nOne\nTwo\n\ufffc',
    5: runs([0, store(2022, { 1: { 1: 'Heading 2' } })], [6, store(2022, { 1: { 1: 'Body' } })], [27]),
    7: runs([27, store(2023, { 11: 3 })], [35, store(2023, { 11: 0 })]),
    8: runs([8, store(2021, { 11: { 10: 1 } })], [9]),
    9: runs([35, store(2003, { 1: table(store, 'Fruit') })]),
    16: runs([15, store(2008, { 2: store(2001, { 1: 2, 3: '\ufffcCounted.' }) })]),
    22: runs([16, store(2060, {})], [26]),
  });
  const boxes = [store(2011, { 4: store(2001, { 3: 'Aside' }) }), store(3007, {})];
  return [10_000, { 4: body, 3: store(10_010, { 1: { 1: 0, 4: boxes.map((box) => ({ 1: box })) } }) }];
});

test('Pages gives its text with headings, marks, lists, notes, tables and boxes, and names what it leaves out', async () => {
  expect(await read(PAGES, 'a.pages')).toMatchObject({
    text: `## Notes\n\n10<sup>6</sup> cells[^1]\n\n1. One\n2. Two\n\n${TABLE}\n\nAside\n\n[^1]: Counted.`,
    warnings: ['A film or a recording was left out.'],
  });
});

test('a package that was zipped as a folder reads the same', async () => {
  const folder = { 'A.pages/Index.zip': zipOf(PAGES), 'A.pages/Metadata/DocumentIdentifier': '1' };
  expect((await read(folder, 'A.zip')).text).toBe((await read(PAGES)).text);
});

test('Keynote gives its slides in order, with notes, and not its templates', async () => {
  const keynote = documentOf((store) => {
    const text = (words) => store(2001, { 3: words });
    const slide = (title, more) => {
      const placeholder = store(7, { 1: { 2: text(title) }, 2: 2 });
      return store(5, { 5: placeholder, 7: placeholder, ...more });
    };
    slide('Title Text');
    const last = store(4, { 2: slide('Backup'), 4: 1 });
    const first = store(4, { 2: slide('Plan', { 27: store(15, { 1: text('Smile') }) }) });
    return [1, { 2: store(2, { 3: { 2: [first, last] } }) }];
  });
  expect(await read(keynote, 'a.key')).toMatchObject({
    text: '<!-- slide 1 -->\n\n# Plan\n\n> Notes: Smile\n\n<!-- slide 2 -->\n\n(Hidden slide)\n\n# Backup',
    metadata: { pages: 2 },
    warnings: [],
  });
});

test('Numbers gives a sheet for each table, as Markdown or CSV', async () => {
  const numbers = documentOf((store) => [
    1,
    { 1: store(2, { 1: 'May', 2: [table(store, 'In'), table(store, 'Out')] }) },
  ]);
  expect((await read(numbers, 'a.numbers')).text).toBe(`## May - In\n\n${TABLE}\n\n## May - Out\n\n${TABLE}`);
  expect((await read(numbers, 'a.numbers', { tables: 'csv' })).text).toContain('-460.25,50%,1h 30m');
});

test("a file of iWork '09 gives its text, with a warning", async () => {
  const xml =
    '<sl:document><sl:section-prototypes><sf:p>Lorem</sf:p></sl:section-prototypes><sf:p>Ours</sf:p></sl:document>';
  const result = await read({ 'index.xml': xml, 'buildVersionHistory.plist': 'x' }, 'a.pages');
  expect(result).toMatchObject({ text: 'Ours', warnings: [expect.stringContaining("'09")] });
});

test('a document with a password is reported as encrypted', async () => {
  await expect(read({ ...PAGES, '.iwpv2': 'x' })).rejects.toMatchObject({ code: 'document_encrypted' });
});

test('a block that claims a huge size is refused before it is unpacked', async () => {
  const claim = Buffer.from([0, 5, 0, 0, ...varint(2 ** 31)]);
  await expect(read({ 'Index/Document.iwa': claim })).rejects.toMatchObject({ code: 'limit_exceeded' });
});

test('other files with the same names are what they were', async () => {
  expect((await detectType(file(zipOf({ 'index.xml': '<a/>' }), 'site.zip'))).format).toBe('zip');
  expect(await detectType(file('-----BEGIN KEY-----', 'server.key'))).toMatchObject({
    format: 'text',
    extension: '.key',
  });
});

test('damage gives text or a clear error', async () => {
  const whole = PAGES['Index/Document.iwa'];
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, value) => {
      const result = await read({ 'Index/Document.iwa': Buffer.from(whole).fill(value, at, at + 1) }).catch(
        (error) => error,
      );
      expect(result.format ?? result.code).toMatch(/^(?:pages|document_unreadable|limit_exceeded)$/);
    }),
    { seed: 11, numRuns: 100 },
  );
});
