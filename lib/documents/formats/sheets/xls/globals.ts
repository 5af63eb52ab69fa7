import { encryptedDocument } from '../../office/encrypted.js';
import { iconv } from '../../../text/libraries.js';
import { formatsByStyle, type NumberFormat } from '../number-format.js';
import { RECORD, StringReader, substream } from './records.js';

/** What the sheets of a workbook share. */
export interface Globals {
  /** Set for Excel 5 and 95, whose text is not Unicode. */
  charset?: string;
  sheets: { name: string; start: number; hidden: boolean }[];
  /** For each entry that a chart's references may use, the position of its sheet. */
  referencedSheets: number[];
  strings: string[];
  formatOf(style: number): NumberFormat;
}

const BIFF8 = 0x600;
const MACRO_MODULE = 6;
const MAC_ROMAN = [10000, 32768];

function charsetOf(codePage: number): string {
  if (MAC_ROMAN.includes(codePage)) return 'macintosh';
  return iconv().encodingExists(`cp${codePage}`) ? `cp${codePage}` : 'windows-1252';
}

export function readGlobals(stream: Buffer): Globals {
  const found: Omit<Globals, 'formatOf'> = { sheets: [], referencedSheets: [], strings: [] };
  const formatIds: number[] = [];
  const customCodes = new Map<number, string>();
  let date1904 = false;
  for (const record of substream(stream, 0)) {
    const { type, data } = record;
    const stringAt = (at: number, lengthBytes: 1 | 2): string =>
      new StringReader(record, at, found.charset).string(lengthBytes);
    if (type === RECORD.filePass) throw encryptedDocument();
    if (type === RECORD.bof && data.readUInt16LE(0) !== BIFF8) found.charset = 'windows-1252';
    else if (type === RECORD.codePage && found.charset) found.charset = charsetOf(data.readUInt16LE(0));
    else if (type === RECORD.date1904) date1904 = data[0] === 1;
    else if (type === RECORD.xf) formatIds.push(data.readUInt16LE(2));
    else if (type === RECORD.format) customCodes.set(data.readUInt16LE(0), stringAt(2, found.charset ? 1 : 2));
    else if (type === RECORD.boundSheet && data[5] !== MACRO_MODULE) {
      found.sheets.push({ name: stringAt(6, 1), start: data.readUInt32LE(0), hidden: (data[4]! & 3) !== 0 });
    } else if (type === RECORD.externSheet && !found.charset) {
      for (let at = 2; at + 6 <= data.length; at += 6) found.referencedSheets.push(data.readUInt16LE(at + 2));
    } else if (type === RECORD.sst) {
      const reader = new StringReader(record, 8);
      for (let left = data.readUInt32LE(4); left > 0 && !reader.isAtEnd; left--) found.strings.push(reader.string(2));
    }
  }
  return { ...found, formatOf: formatsByStyle(formatIds, customCodes, date1904) };
}
