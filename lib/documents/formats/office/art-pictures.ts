// The pictures of .doc, .ppt and .xls files: [MS-ODRAW] 2.2.23 to 2.2.32.
import { inflateSync } from 'node:zlib';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { lazyPicture, type Picture } from '../../model/index.js';
import { ART, recordAt, recordsIn, type ArtRecord } from './office-art.js';

const BLIP = { emf: 0xf01a, wmf: 0xf01b, dib: 0xf01f };
const ENTRY = { streamOffset: 28, nameBytes: 33, end: 36 };
const ID_BYTES = 16;
const METAFILE = { compression: 32, end: 34, deflated: 0 };

/** A bitmap is stored without the header that makes it a file. */
export function bitmapFile(dib: Buffer): Buffer {
  const header = Buffer.alloc(14);
  const bits = dib.readUInt16LE(14);
  const colours = dib.readUInt32LE(32) || (bits <= 8 ? 2 ** bits : 0);
  header.write('BM');
  header.writeUInt32LE(header.length + dib.length, 2);
  header.writeUInt32LE(header.length + dib.readUInt32LE(0) + 4 * colours, 10);
  return Buffer.concat([header, dib]);
}

function blipBytes({ type, instance, data }: ArtRecord): Buffer {
  // An odd instance has two ids.
  const body = data.subarray(instance & 1 ? 2 * ID_BYTES : ID_BYTES);
  if (type !== BLIP.emf && type !== BLIP.wmf)
    return type === BLIP.dib ? bitmapFile(body.subarray(1)) : body.subarray(1);
  const content = body.subarray(METAFILE.end);
  const isDeflated = body[METAFILE.compression] === METAFILE.deflated;
  return isDeflated ? inflateSync(content, { maxOutputLength: DOCUMENT_LIMITS.fileBytes }) : content;
}

/** An entry holds its picture, or says where in `stream` it is. */
export function entryBytes({ data }: ArtRecord, stream?: Buffer): Buffer | undefined {
  const start = ENTRY.end + data.readUInt8(ENTRY.nameBytes);
  if (start < data.length) return blipBytes(recordAt(data, start));
  return stream && blipBytes(recordAt(stream, data.readUInt32LE(ENTRY.streamOffset)));
}

export type PictureStore = (number: number) => Picture;

/** Nothing is looked for, or unpacked, until a picture's bytes are asked for. */
export function pictureStore(holder: () => ArtRecord | undefined, stream?: () => Buffer): PictureStore {
  let entries: ArtRecord[] | undefined;
  const pictures = new Map<number, Picture>();
  const unpack = (number: number): Buffer | undefined => {
    const entry = (entries ??= recordsIn(holder(), ART.pictureEntry))[number - 1];
    return entry && entryBytes(entry, stream?.());
  };
  return (number) =>
    pictures.get(number) ??
    pictures
      .set(
        number,
        lazyPicture(() => unpack(number)),
      )
      .get(number)!;
}
