import { iconv } from '../../../text/libraries.js';
import type { StreamOf } from '../../office/compound-reader.js';
import { Cursor } from '../../office/cursor.js';
import { encryptedDocument } from '../../office/encrypted.js';

/** Positions in the file's table of contents, FibRgFcLcb97 of [MS-DOC] 2.5.6. */
// prettier-ignore
const TABLES = {
  styles: 1, footnoteMarks: 2, footnoteTexts: 3, commentMarks: 4, commentTexts: 5, headerTexts: 11, characterPages: 12,
  paragraphPages: 13, fonts: 15, pieces: 33, commentAuthors: 36, bodyAnchors: 40, headerAnchors: 41, endnoteMarks: 46,
  endnoteTexts: 47, drawings: 50, bodyBoxTexts: 56, headerBoxTexts: 58, lists: 73, listOverrides: 74,
} as const;
/** The text is one sequence of these parts. */
const STORIES = ['body', 'footnote', 'header', 'macro', 'comment', 'endnote', 'bodyBox', 'headerBox'] as const;
const HEADER = { version: 2, flags: 10, storyLengths: 76, tables: 154 };
const FLAG = { encrypted: 0x100, secondTable: 0x200 };
const WORD_97 = 0xc0;
const NARROW_TEXT = 0x40000000;

type TableName = keyof typeof TABLES;

/** One entry of a PLC: a range of positions and the data that goes with it. */
export interface Range {
  start: number;
  end: number;
  data: Buffer;
}

interface Piece extends Range {
  offset: number;
  width: 1 | 2;
}

export function rangesOf(plc: Buffer, dataBytes: number): Range[] {
  const count = Math.max(Math.floor((plc.length - 4) / (4 + dataBytes)), 0);
  return Array.from({ length: count }, (_, index) => ({
    start: plc.readUInt32LE(4 * index),
    end: plc.readUInt32LE(4 * index + 4),
    data: plc.subarray(4 * count + 4 + index * dataBytes).subarray(0, dataBytes),
  }));
}

export function rangeAt<T extends Range>(sorted: T[], position: number): T | undefined {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]!.end <= position) low = middle + 1;
    else high = middle;
  }
  return sorted[low];
}

/** The streams of a Word 97 to 2003 file, and its text put together from the piece table. */
export class DocFile {
  readonly pieces: Piece[];
  readonly text: string;

  private constructor(
    readonly main: Buffer,
    private readonly tableStream: Buffer,
    readonly data: Buffer,
  ) {
    const clx = new Cursor(this.table('pieces'));
    while (clx.read(1) === 1) clx.skip(clx.read(2));
    this.pieces = rangesOf(clx.bytes(clx.read(4)), 8).map((range) => {
      const stored = range.data.readUInt32LE(2);
      return stored & NARROW_TEXT
        ? { ...range, offset: (stored ^ NARROW_TEXT) >>> 1, width: 1 }
        : { ...range, offset: stored, width: 2 };
    });
    this.text = this.pieces
      .map(({ start, end, offset, width }) => {
        const bytes = main.subarray(offset, offset + (end - start) * width);
        return width === 1 ? iconv().decode(bytes, 'cp1252') : bytes.toString('utf16le');
      })
      .join('');
    if (this.text.length !== this.pieces.at(-1)?.end || this.text.length < this.storyStart('footnote')) {
      throw new Error('the text of the file is incomplete');
    }
  }

  /** Undefined for a file from an earlier Word. */
  static open(streamOf: StreamOf): DocFile | undefined {
    const main = streamOf('WordDocument');
    if (main.length < HEADER.tables) throw new Error('the file has no document stream');
    const flags = main.readUInt16LE(HEADER.flags);
    if (flags & FLAG.encrypted) throw encryptedDocument();
    if (main.readUInt16LE(HEADER.version) < WORD_97) return undefined;
    return new DocFile(main, streamOf(flags & FLAG.secondTable ? '1Table' : '0Table'), streamOf('Data'));
  }

  /** With `openEnded`, runs on past the stated length, as the levels of the list table do. */
  table(name: TableName, openEnded = false): Buffer {
    const entry = HEADER.tables + 8 * TABLES[name];
    const [offset, length] = [this.main.readUInt32LE(entry), this.main.readUInt32LE(entry + 4)];
    return this.tableStream.subarray(offset, openEnded && length > 0 ? undefined : offset + length);
  }

  storyStart(story: (typeof STORIES)[number]): number {
    const before = STORIES.slice(0, STORIES.indexOf(story));
    return before.reduce((sum, _, index) => sum + this.main.readUInt32LE(HEADER.storyLengths + 4 * index), 0);
  }
}
