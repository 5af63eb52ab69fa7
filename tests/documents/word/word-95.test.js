import iconv from 'iconv-lite';
import { compoundOf } from '../../support/containers.js';
import { converter } from '../office/harness.js';

const convert = converter();
const TEXT_START = 0x300;

/** With `pieces`, each `[start, length]` within the stored text, it is a fast-saved file. */
function word95(text, { charset = 'windows-1252', pieces } = {}) {
  const stored = iconv.encode(text, charset);
  const header = Buffer.alloc(TEXT_START);
  header.writeUInt16LE(0xa5dc, 0);
  header.writeUInt16LE(104, 2);
  header.writeUInt16LE(pieces ? 4 : 0, 10);
  header.writeUInt32LE(TEXT_START, 24);
  header.writeUInt32LE(TEXT_START + stored.length, 28);
  header.writeUInt32LE(TEXT_START + stored.length, 0x160);
  const count = pieces?.length ?? 0;
  const table = Buffer.alloc(9 + 12 * count);
  table.writeUInt8(2, 0);
  table.writeUInt32LE(table.length - 5, 1);
  let position = 0;
  pieces?.forEach(([start, length], index) => {
    table.writeUInt32LE((position += length), 9 + 4 * index);
    table.writeUInt32LE(TEXT_START + start, 11 + 4 * count + 8 * index);
  });
  return compoundOf({ WordDocument: Buffer.concat([header, stored, table]) });
}

test('a Word 95 file gives its text, field results and cells, and says what is missing', async () => {
  const text = 'Café crème für alle\rSee \x13 REF _Ref1 \x14page 4\x15.\rPear\x0712\x07\x07Plum\x077\x07\x07';
  expect(await convert(word95(text))).toMatchObject({
    text: 'Café crème für alle\n\nSee page 4.\n\nPear | 12\n\nPlum | 7',
    warnings: [expect.stringContaining('Word 6 or 95')],
  });
});

test('its code page is found from the text', async () => {
  const text = 'Паром отправляется из гавани в семь часов утра.';
  expect((await convert(word95(text, { charset: 'windows-1251' }))).text).toBe(text);
});

test('after a fast save, only the current text is read, in its current order', async () => {
  const pieces = [
    [0, 10],
    [23, 5],
    [14, 9],
  ];
  expect((await convert(word95('The ferry gone at noon.sails', { pieces }))).text).toBe('The ferry sails at noon.');
});
