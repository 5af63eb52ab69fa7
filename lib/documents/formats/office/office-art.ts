import { pictureSpan, type Picture, type Span } from '../../model/index.js';

/** Record types of [MS-ODRAW] 2.2: the drawings of .doc and .ppt files. The rest of a .ppt is framed the same way. */
export const ART = {
  group: 0xf003,
  shape: 0xf004,
  pictureEntry: 0xf007,
  identity: 0xf00a,
  options: 0xf00b,
  textBox: 0xf00d,
  childAnchor: 0xf00f,
  anchor: 0xf010,
  tertiaryOptions: 0xf122,
} as const;
/** Marked as an atom, though it holds records. */
const TAG_DATA = 5003;
const PROPERTY = { wordArt: 0xc0, picture: 0x104, description: 0x381, table: 0x39f };

export interface ArtRecord {
  type: number;
  instance: number;
  isContainer: boolean;
  data: Buffer;
}

const HEADER_BYTES = 8;

export function recordAt(bytes: Buffer, offset: number): ArtRecord {
  const [head, type] = [bytes.readUInt16LE(offset), bytes.readUInt16LE(offset + 2)];
  const start = offset + HEADER_BYTES;
  const isContainer = (head & 0xf) === 0xf || type === TAG_DATA || type === ART.textBox;
  return {
    type,
    instance: head >> 4,
    isContainer,
    data: bytes.subarray(start, start + bytes.readUInt32LE(offset + 4)),
  };
}

export function childRecords(parent: ArtRecord | undefined): ArtRecord[] {
  const records: ArtRecord[] = [];
  let offset = 0;
  while (parent?.isContainer && offset + HEADER_BYTES <= parent.data.length) {
    records.push(recordAt(parent.data, offset));
    offset += HEADER_BYTES + records.at(-1)!.data.length;
  }
  return records;
}

/** Every record of that type below `parent`, without looking inside a match. */
export function recordsIn(parent: ArtRecord | undefined, type: number): ArtRecord[] {
  return childRecords(parent).flatMap((record) => (record.type === type ? [record] : recordsIn(record, type)));
}

/** A shape's properties by id, each as its number or as the string that follows the table. */
function propertiesOf(shape: ArtRecord | undefined): Map<number, string> {
  const properties = new Map<number, string>();
  for (const { data, instance } of [ART.options, ART.tertiaryOptions].flatMap((type) => recordsIn(shape, type))) {
    let extra = instance * 6;
    for (let offset = 0; offset + 6 <= Math.min(instance * 6, data.length); offset += 6) {
      const key = data.readUInt16LE(offset);
      const size = key & 0x8000 ? data.readUInt32LE(offset + 2) : 0;
      const isText = [PROPERTY.wordArt, PROPERTY.description].includes(key & 0x3fff);
      properties.set(
        key & 0x3fff,
        isText
          ? data.toString('utf16le', extra, extra + size).replaceAll('\0', '')
          : String(data.readUInt32LE(offset + 2)),
      );
      extra += size;
    }
  }
  return properties;
}

export function isTable(shape: ArtRecord | undefined): boolean {
  return propertiesOf(shape).has(PROPERTY.table);
}

/** The picture or WordArt that a shape shows. `pictureOf` takes a number in the file's store of pictures, from 1. */
export function artSpans(shape: ArtRecord, pictureOf: (number: number) => Picture): Span[] {
  const properties = propertiesOf(shape);
  const picture = properties.get(PROPERTY.picture);
  if (picture) return [pictureSpan(properties.get(PROPERTY.description), pictureOf(Number(picture)))];
  return properties.has(PROPERTY.wordArt) ? [{ text: properties.get(PROPERTY.wordArt)! }] : [];
}
