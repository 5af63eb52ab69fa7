import type { Marks } from '../../../model/index.js';
import { iconv } from '../../../text/libraries.js';
import { pictureStore, type PictureStore } from '../../office/art-pictures.js';
import { recordAt } from '../../office/office-art.js';
import { cellFont, PLAIN_FONT, type CellFont, type CellText } from '../cell-font.js';
import { formatsByStyle, type NumberFormat } from '../number-format.js';
import { RECORD, StringReader, substream } from './records.js';

/** What the sheets of a workbook share. */
export interface Globals {
  /** Set for Excel 5 and 95, whose text is not Unicode. */
  charset?: string;
  sheets: { name: string; start: number; hidden: boolean }[];
  /** For each entry that a chart's references may use, the position of its sheet. */
  referencedSheets: number[];
  strings: CellText[];
  pictures: PictureStore;
  formatOf(style: number): NumberFormat;
  fontOf(style: number): CellFont;
  fontAt(this: void, index: number): CellFont;
}

const BIFF8 = 0x600;
const MACRO_MODULE = 6;
const FONT = { flags: 2, script: 8, name: 14 };
const STRUCK = 0x8;
const SCRIPTS: Marks['script'][] = [undefined, 'sup', 'sub'];
/** Fonts are numbered in order, but none has this number. */
const UNUSED_FONT = 4;
const MAC_ROMAN = [10000, 32768];

function charsetOf(codePage: number): string {
  if (MAC_ROMAN.includes(codePage)) return 'macintosh';
  return iconv().encodingExists(`cp${codePage}`) ? `cp${codePage}` : 'windows-1252';
}

export function readGlobals(stream: Buffer): Globals {
  const found: Pick<Globals, 'charset' | 'sheets' | 'referencedSheets' | 'strings'> = {
    sheets: [],
    referencedSheets: [],
    strings: [],
  };
  const formatIds: number[] = [];
  const customCodes = new Map<number, string>();
  const [fonts, styleFonts, art]: [CellFont[], number[], Buffer[]] = [[], [], []];
  const fontAt = (index: number): CellFont => fonts[index < UNUSED_FONT ? index : index - 1] ?? PLAIN_FONT;
  let date1904 = false;
  for (const record of substream(stream, 0)) {
    const { type, data } = record;
    const stringAt = (at: number, lengthBytes: 1 | 2): string =>
      new StringReader(record, at, found.charset).string(lengthBytes);
    if (type === RECORD.bof && data.readUInt16LE(0) !== BIFF8) found.charset = 'windows-1252';
    else if (type === RECORD.codePage && found.charset) found.charset = charsetOf(data.readUInt16LE(0));
    else if (type === RECORD.date1904) date1904 = data[0] === 1;
    else if (type === RECORD.msoDrawingGroup) art.push(data, ...record.continuations);
    else if (type === RECORD.font) {
      const font = data.length > FONT.name + 1 ? stringAt(FONT.name, 1) : undefined;
      fonts.push(cellFont({ strike: (data[FONT.flags]! & STRUCK) > 0, script: SCRIPTS[data[FONT.script] ?? 0], font }));
    } else if (type === RECORD.xf) {
      styleFonts.push(data.readUInt16LE(0));
      formatIds.push(data.readUInt16LE(2));
    } else if (type === RECORD.format) customCodes.set(data.readUInt16LE(0), stringAt(2, found.charset ? 1 : 2));
    else if (type === RECORD.boundSheet && data[5] !== MACRO_MODULE) {
      found.sheets.push({ name: stringAt(6, 1), start: data.readUInt32LE(0), hidden: (data[4]! & 3) !== 0 });
    } else if (type === RECORD.externSheet && !found.charset) {
      for (let at = 2; at + 6 <= data.length; at += 6) found.referencedSheets.push(data.readUInt16LE(at + 2));
    } else if (type === RECORD.sst) {
      const reader = new StringReader(record, 8);
      for (let left = data.readUInt32LE(4); left > 0 && !reader.isAtEnd; left--)
        found.strings.push(reader.richString(fontAt));
    }
  }
  return {
    ...found,
    pictures: pictureStore(() => recordAt(Buffer.concat(art), 0)),
    formatOf: formatsByStyle(formatIds, customCodes, date1904),
    fontOf: (style) => fontAt(styleFonts[style] ?? 0),
    fontAt,
  };
}
