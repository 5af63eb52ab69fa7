import { compoundOf } from '../../support/containers.js';
import { converter, dataSheet, table } from './workbooks.js';

const convert = converter('book.xls');
const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const record = (type, ...parts) => bytes(words(type, bytes(...parts).length), ...parts);
const END = record(0x0a);

function workbookStream(version, globals, cells) {
  const name = version === 0x600 ? bytes([4, 0], 'Data') : bytes([4], 'Data');
  const head = (start) =>
    bytes(record(0x809, words(version, 5)), ...globals, record(0x85, words(start, 0, 0), name), END);
  return bytes(head(head(0).length), record(0x809, words(version, 0x10)), ...cells, END);
}
const excel97 = (...cells) => compoundOf({ Workbook: workbookStream(0x600, [], cells) });

test('reads the text that a formula yields, packed numbers, and error and truth values', async () => {
  const { text } = await convert(
    excel97(
      record(0x06, words(0, 0, 0, 0, 0, 0, 0xffff, 0, 0, 0, 0)),
      record(0x207, words(2), [1], Buffer.from('東京', 'utf16le')),
      record(0xbd, words(0, 1), words(0, (123 << 2) | 3, 0), words(0, 0, 0x3ff8), words(2)),
      record(0x205, words(0, 3, 0), [0x2a, 1]),
      record(0x205, words(0, 4, 0), [0, 0]),
    ),
  );
  expect(text).toBe(dataSheet(table('東京,1.23,1.5,#N/A,FALSE')));
});

test('reads Excel 95 text and notes in the code page that the file names', async () => {
  const yes = [0xc4, 0xe0];
  const cells = [record(0x204, words(0, 0, 0, 2), yes), record(0x1c, words(0, 0, 2), yes)];
  const { text } = await convert(compoundOf({ Book: workbookStream(0x500, [record(0x42, words(1251))], cells) }));
  expect(text).toBe(dataSheet('Да', 'Comment on A1 ("Да"): Да'));
});

test("keeps a picture's description", async () => {
  const properties = bytes(
    words(0x23, 0xf00b, 20, 0),
    words(0x4104, 1, 0),
    words(0x8381, 8, 0),
    Buffer.from('Map\0', 'utf16le'),
  );
  const { text } = await convert(excel97(record(0xec, words(0x0f, 0xf004, properties.length, 0), properties)));
  expect(text).toBe(dataSheet('[Image: Map]'));
});

test('a damaged link costs only itself', async () => {
  const conversion = await convert(
    excel97(record(0x27e, words(0, 0, 0, (7 << 2) | 2, 0)), record(0x1b8, words(0, 0, 0, 0))),
  );
  expect(conversion).toMatchObject({ text: dataSheet('7'), warnings: [expect.stringContaining('damaged link')] });
});

test('a cell whose text is missing is not passed over', async () => {
  const reading = convert(excel97(record(0xfd, words(0, 0, 0, 9, 0))), {}, { nativeReaders: false });
  await expect(reading).rejects.toThrow('text that the workbook does not hold');
});
