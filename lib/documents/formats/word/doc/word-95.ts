import { decodeText } from '../../../text/decode.js';
import type { BlockResult } from '../../../types.js';
import type { StreamOf } from '../../office/compound-reader.js';
import { Cursor } from '../../office/cursor.js';
import { Margins } from '../../office/margins.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { rangesOf } from './file.js';

const HEADER = { flags: 10, characterSet: 20, textStart: 24, textEnd: 28, pieces: 0x160 };
const FLAG = { fastSaved: 0x4, unicode: 0x1000 };
const MACINTOSH = 0x100;
const WARNING =
  'The file is from Word 6 or 95, so only its text was read: headings, list numbers and pictures are missing, and deleted or hidden text may show.';

/* eslint-disable no-control-regex -- Word marks fields, cells and breaks with control codes */
const FIELD_CODE = /\x13[^\x13-\x15]*[\x14\x15]/g;
const MARKS = /[\0-\x08\x0e-\x1f]/g;
/* eslint-enable no-control-regex */

/** A fast save leaves the old text in place, and lists the pieces that make up the new. */
function textBytes(main: Buffer, width: number): Buffer {
  if (!(main.readUInt16LE(HEADER.flags) & FLAG.fastSaved))
    return main.subarray(main.readUInt32LE(HEADER.textStart), main.readUInt32LE(HEADER.textEnd));
  const table = new Cursor(main.subarray(main.readUInt32LE(HEADER.pieces)));
  while (table.read(1) === 1) table.skip(table.read(2));
  return Buffer.concat(
    rangesOf(table.bytes(table.read(4)), 8).map(({ start, end, data }) =>
      main.subarray(data.readUInt32LE(2)).subarray(0, (end - start) * width),
    ),
  );
}

function decoded(main: Buffer): { text: string; warnings: string[] } {
  if (main.readUInt16LE(HEADER.flags) & FLAG.unicode)
    return { text: textBytes(main, 2).toString('utf16le'), warnings: [] };
  // The code page goes with each font, so it is judged from the text as a whole.
  const bytes = textBytes(main, 1).filter((byte) => byte !== 0);
  return decodeText(bytes, main.readUInt16LE(HEADER.characterSet) === MACINTOSH ? 'macintosh' : undefined);
}

/** The bare text of a Word 6 or 95 file: the body, then its notes, headers and text boxes. */
export function readWord95(streamOf: StreamOf): BlockResult {
  const { text, warnings } = decoded(streamOf('WordDocument'));
  const paragraphs = text
    // Twice, as a field's code may hold another field.
    .replace(FIELD_CODE, '')
    .replace(FIELD_CODE, '')
    .replaceAll('\x07\x07', '\r')
    .replaceAll('\x07', ' | ')
    .replaceAll('\x1e', '-')
    .replaceAll('\v', '\n')
    .replace(MARKS, '')
    .split(/[\r\f]/);
  const body = new Margins().around(paragraphs.flatMap((line) => paragraphBlocks([{ text: line }])));
  return { blocks: body.blocks, warnings: [WARNING, ...warnings] };
}
