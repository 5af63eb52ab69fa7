import { iconv } from '../../../text/libraries.js';
import type { CellFont, CellText } from '../cell-font.js';

/** Record types, named as in [MS-XLS]. */
export const RECORD = {
  formula: 0x06,
  eof: 0x0a,
  header: 0x14,
  footer: 0x15,
  externSheet: 0x17,
  note: 0x1c,
  date1904: 0x22,
  filePass: 0x2f,
  font: 0x31,
  continue: 0x3c,
  codePage: 0x42,
  obj: 0x5d,
  colInfo: 0x7d,
  boundSheet: 0x85,
  mulRk: 0xbd,
  rString: 0xd6,
  xf: 0xe0,
  mergeCells: 0xe5,
  msoDrawingGroup: 0xeb,
  msoDrawing: 0xec,
  sst: 0xfc,
  labelSst: 0xfd,
  txo: 0x1b6,
  hLink: 0x1b8,
  number: 0x203,
  label: 0x204,
  boolErr: 0x205,
  string: 0x207,
  row: 0x208,
  rk: 0x27e,
  format: 0x41e,
  bof: 0x809,
  series: 0x1003,
  seriesText: 0x100d,
  text: 0x1025,
  objectLink: 0x1027,
  brai: 0x1051,
} as const;

export interface BiffRecord {
  type: number;
  data: Buffer;
  /** A record over 8 KB goes on in these. */
  continuations: Buffer[];
}

const HEADER_BYTES = 4;

/** The records from `start` up to the end of the substream that begins there, embedded substreams included. */
export function* substream(stream: Buffer, start: number): Generator<BiffRecord> {
  let at = start;
  const next = (): Buffer => {
    const from = at + HEADER_BYTES;
    at = from + stream.readUInt16LE(at + 2);
    return stream.subarray(from, at);
  };
  const hasRecord = (): boolean => at + HEADER_BYTES <= stream.length;
  if (!hasRecord() || stream.readUInt16LE(at) !== RECORD.bof) {
    throw new Error('the workbook is damaged, or older than Excel 5');
  }
  for (let depth = 0; hasRecord();) {
    const record: BiffRecord = { type: stream.readUInt16LE(at), data: next(), continuations: [] };
    while (hasRecord() && stream.readUInt16LE(at) === RECORD.continue) record.continuations.push(next());
    if (at > stream.length) break;
    yield record;
    if (record.type === RECORD.bof) depth++;
    else if (record.type === RECORD.eof && --depth === 0) return;
  }
  throw new Error('the workbook is cut short');
}

/** From this character on, the text has this font. */
type FontChange = [from: number, font: number];

const NO_CHANGES: FontChange[] = [];
const withUnixLines = (text: string): string => text.replace(/\r\n?/g, '\n');

const FLAG = { wide: 1, phonetic: 4, rich: 8 };

/** Reads strings from a record and its continuations. Before Excel 97 they are bytes in the workbook's `charset`. */
export class StringReader {
  private data: Buffer;
  private nextPart = 0;

  constructor(
    private readonly record: BiffRecord,
    private at: number,
    private readonly charset?: string,
  ) {
    this.data = record.data;
  }

  get isAtEnd(): boolean {
    return this.at >= this.data.length && this.nextPart >= this.record.continuations.length;
  }

  /** A string led by its length in `lengthBytes` bytes. */
  string(lengthBytes: 1 | 2): string {
    const length = this.integer(lengthBytes);
    if (this.charset) return iconv().decode(this.data.subarray(this.at, (this.at += length)), this.charset);
    return length === 0 && this.isAtEnd ? '' : this.characters(length);
  }

  characters(length: number): string {
    return withUnixLines(this.stored(length).text);
  }

  /** A cell's string with its runs, which a cell of its own, unlike a shared string, lists after it. */
  richString(fontAt: (index: number) => CellFont, listsRunsAfter = false): CellText {
    const length = this.charset ? 0 : this.integer(2);
    const stored =
      this.charset || (length === 0 && this.isAtEnd)
        ? { text: this.charset ? this.string(2) : '', changes: NO_CHANGES }
        : this.stored(length);
    const bytes = this.charset ? 1 : 2;
    const changes = listsRunsAfter && !this.isAtEnd ? this.fontChanges(this.integer(bytes), bytes) : stored.changes;
    if (changes.length === 0) return withUnixLines(stored.text);
    const part = (from: number, to?: number): string => withUnixLines(stored.text.slice(from, to));
    const runs = changes.map(([from, font], at) => ({ text: part(from, changes[at + 1]?.[0]), font: fontAt(font) }));
    return [{ text: part(0, changes[0]![0]) }, ...runs];
  }

  private stored(length: number): { text: string; changes: FontChange[] } {
    const flags = this.integer(1);
    const runs = flags & FLAG.rich ? this.integer(2) : 0;
    const phoneticBytes = flags & FLAG.phonetic ? this.integer(4) : 0;
    let text = '';
    // Each continuation says afresh whether its characters take one byte or two.
    for (let isWide = flags & FLAG.wide; ; isWide = this.integer(1) & FLAG.wide) {
      const end = Math.min(this.data.length, this.at + (length - text.length) * (isWide ? 2 : 1));
      text += this.data.toString(isWide ? 'utf16le' : 'latin1', this.at, end);
      this.at = end;
      if (text.length >= length) break;
    }
    const changes = this.fontChanges(runs);
    this.at += phoneticBytes;
    return { text, changes };
  }

  private fontChanges(count: number, bytes = 2): FontChange[] {
    return count === 0 ? NO_CHANGES : Array.from({ length: count }, () => [this.integer(bytes), this.integer(bytes)]);
  }

  private integer(bytes: number): number {
    while (this.at >= this.data.length) {
      const part = this.record.continuations[this.nextPart++];
      if (!part) throw new Error('a text in the workbook is cut short');
      this.at -= this.data.length;
      this.data = part;
    }
    this.at += bytes;
    return this.data.readUIntLE(this.at - bytes, bytes);
  }
}
