/** Record types of [MS-PPT] 2.13.24 and [MS-ODRAW] 2.2. */
export const RECORD = {
  slideAtom: 1007,
  slidePersist: 1011,
  slideShowInfo: 1017,
  objectRef: 3009,
  placeholder: 3011,
  outlineTextRef: 3998,
  textHeader: 3999,
  textChars: 4000,
  textStyle: 4001,
  textBytes: 4008,
  textStyle9: 4012,
  string: 4026,
  hyperlinkAtom: 4051,
  hyperlink: 4055,
  headersFooters: 4057,
  linkRange: 4063,
  slideList: 4080,
  linkInfo: 4083,
  tagData: 5003,
  comment: 12000,
  group: 0xf003,
  shape: 0xf004,
  options: 0xf00b,
  textBox: 0xf00d,
  childAnchor: 0xf00f,
  anchor: 0xf010,
  tertiaryOptions: 0xf122,
} as const;

export interface PptRecord {
  type: number;
  instance: number;
  isContainer: boolean;
  data: Buffer;
}

const HEADER_BYTES = 8;

export function recordAt(bytes: Buffer, offset: number): PptRecord {
  const [head, type] = [bytes.readUInt16LE(offset), bytes.readUInt16LE(offset + 2)];
  const start = offset + HEADER_BYTES;
  const isContainer = (head & 0xf) === 0xf || type === RECORD.tagData || type === RECORD.textBox;
  return {
    type,
    instance: head >> 4,
    isContainer,
    data: bytes.subarray(start, start + bytes.readUInt32LE(offset + 4)),
  };
}

export function childRecords(parent: PptRecord | undefined): PptRecord[] {
  const records: PptRecord[] = [];
  let offset = 0;
  while (parent?.isContainer && offset + HEADER_BYTES <= parent.data.length) {
    records.push(recordAt(parent.data, offset));
    offset += HEADER_BYTES + records.at(-1)!.data.length;
  }
  return records;
}

/** Every record of that type below `parent`, without looking inside a match. */
export function recordsIn(parent: PptRecord | undefined, type: number): PptRecord[] {
  return childRecords(parent).flatMap((record) => (record.type === type ? [record] : recordsIn(record, type)));
}

export function stringIn(parent: PptRecord, instance: number): string {
  const record = recordsIn(parent, RECORD.string).find((candidate) => candidate.instance === instance);
  return record?.data.toString('utf16le') ?? '';
}

/** Reads little-endian fields in turn. */
export class Cursor {
  private offset = 0;

  constructor(private readonly bytes: Buffer) {}

  get hasMore(): boolean {
    return this.offset < this.bytes.length;
  }

  /** Zero past the end, as writers leave trailing runs out. */
  read(size: number): number {
    this.offset += size;
    return this.offset <= this.bytes.length ? this.bytes.readUIntLE(this.offset - size, size) : 0;
  }

  /** Reads the optional fields that `mask` says are present, each listed as its mask bits and size. */
  fields(mask: number, layout: readonly (readonly [number, number])[]): (number | undefined)[] {
    return layout.map(([bits, size]) => (mask & bits ? this.read(size) : undefined));
  }

  skip(size: number): void {
    this.offset += size;
  }
}
