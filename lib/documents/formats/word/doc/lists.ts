import { Cursor } from '../../office/cursor.js';
import { LEVELS, type Level, type List } from '../list-numbers.js';
import type { DocFile } from './file.js';
import { numberOf, propertiesOf } from './formatting.js';

/** MSONFC of [MS-OSHARED] 2.2.1.3. */
// prettier-ignore
export const NUMBER_FORMATS: Record<number, string> = {
  1: 'upperRoman', 2: 'lowerRoman', 3: 'upperLetter', 4: 'lowerLetter', 5: 'ordinal', 6: 'cardinalText', 7: 'ordinalText',
  11: 'japaneseCounting', 14: 'decimalFullWidth', 18: 'decimalEnclosedCircle', 20: 'aiueoFullWidth', 22: 'decimalZero',
  23: 'bullet', 24: 'ganada', 30: 'ideographTraditional', 37: 'chineseCounting', 39: 'chineseCountingThousand',
  46: 'arabicAlpha', 47: 'hebrew2', 48: 'arabicAbjad', 58: 'russianLower', 59: 'russianUpper', 255: 'none',
};
const [LIST_BYTES, LEVEL_BYTES, OVERRIDE_BYTES] = [28, 28, 16];
const FLAG = { oneLevel: 0x1, digitsOnly: 0x4, ownRestart: 0x8, start: 0x10, format: 0x20 };

function readLevel(cursor: Cursor, index: number, fonts: string[]): Level {
  const header = cursor.bytes(LEVEL_BYTES);
  const flags = header.readUInt8(5);
  cursor.skip(header.readUInt8(25));
  const { font } = propertiesOf(cursor.bytes(header.readUInt8(24)));
  const characters = [...cursor.text()];
  return {
    format: NUMBER_FORMATS[header.readUInt8(4)] ?? 'decimal',
    pattern: characters.map((text) => (text.charCodeAt(0) < LEVELS ? `%${text.charCodeAt(0) + 1}` : text)).join(''),
    start: header.readInt32LE(0),
    restartedAbove: flags & FLAG.ownRestart ? header.readUInt8(26) : index,
    digitsOnly: (flags & FLAG.digitsOnly) > 0,
    font: font && fonts[numberOf(font)],
  };
}

function sharedLists(file: DocFile, fonts: string[]): Map<number, Omit<List, 'restarts'>> {
  const cursor = new Cursor(file.table('lists', true));
  const headers = Array.from({ length: cursor.read(2) }, () => cursor.bytes(LIST_BYTES));
  return new Map(
    headers.map((header) => {
      const length = header.readUInt8(26) & FLAG.oneLevel ? 1 : LEVELS;
      return [
        header.readUInt32LE(),
        { levels: Array.from({ length }, (_, index) => readLevel(cursor, index, fonts)), counts: [] },
      ];
    }),
  );
}

/** The lists that paragraphs refer to, the first as number 1. */
export function readLists(file: DocFile, fonts: string[]): List[] {
  const shared = sharedLists(file, fonts);
  const cursor = new Cursor(file.table('listOverrides'));
  const headers = Array.from({ length: cursor.read(4) & 0xffff }, () => cursor.bytes(OVERRIDE_BYTES));
  return headers.map((header) => {
    const { levels = [], counts = [] } = shared.get(header.readUInt32LE()) ?? {};
    const list: List = { levels: [...levels], counts, restarts: new Set() };
    cursor.skip(4);
    for (let left = header.readUInt8(12); left > 0; left--) {
      const [start, flags] = [cursor.read(4), cursor.read(4)];
      const index = flags & 0xf;
      if (flags & FLAG.format) list.levels[index] = readLevel(cursor, index, fonts);
      else if (flags & FLAG.start && levels[index]) list.levels[index] = { ...levels[index], start };
      if (flags & FLAG.start) list.restarts.add(index);
    }
    return list;
  });
}
