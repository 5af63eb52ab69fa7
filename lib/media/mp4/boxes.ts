// An MP4 is a tree of boxes (ISO/IEC 14496-12), each with its length and a type of four letters in front.

/** The most that a header takes: a length, a type, and a second length for a box of over 4 GB. */
export const LONGEST_HEADER = 16;

interface Header {
  type: string;
  headerLength: number;
  /** With the header. */
  length: number;
}

/** `room` is what is left of the parent, or of the file. Throws a `RangeError` if the box does not fit there. */
export function headerOf(bytes: Buffer, room: number): Header {
  const stated = bytes.readUInt32BE(0);
  const headerLength = stated === 1 ? LONGEST_HEADER : 8;
  const length = stated === 1 ? Number(bytes.readBigUInt64BE(8)) : stated || room;
  if (length < headerLength || length > room) throw new RangeError('An MP4 box has a wrong length');
  return { type: bytes.toString('latin1', 4, 8), headerLength, length };
}

/** The content of each box of this type, in order. */
export function* boxesIn(parent: Buffer, type: string): Generator<Buffer, undefined> {
  // QuickTime may close a list of boxes with four zeros.
  for (let at = 0; at + 8 <= parent.length;) {
    const header = headerOf(parent.subarray(at), parent.length - at);
    if (header.type === type) yield parent.subarray(at + header.headerLength, at + header.length);
    at += header.length;
  }
}

/** The content of the first box on this path of types. */
export function boxAt(parent: Buffer | undefined, ...path: string[]): Buffer | undefined {
  return path.reduce((outer, type) => outer && boxesIn(outer, type).next().value, parent);
}

/** A field of 32 bits, or of 64 where the box is of version 1. */
export function wideField(content: Buffer, narrowAt: number, wideAt: number): number {
  return content[0] === 1 ? Number(content.readBigInt64BE(wideAt)) : content.readUInt32BE(narrowAt);
}

/** Numbers are written in 32 bits. */
export function box(type: string, ...content: (Buffer | string | ArrayLike<number>)[]): Buffer {
  const parts = content.map((part) =>
    Buffer.isBuffer(part) ? part : typeof part === 'string' ? Buffer.from(part) : words(part),
  );
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([boxHeader(type, length), ...parts]);
}

export function boxHeader(type: string, contentLength: number): Buffer {
  return Buffer.concat([words([8 + contentLength]), Buffer.from(type)]);
}

function words(numbers: ArrayLike<number>): Buffer {
  const bytes = Buffer.allocUnsafe(4 * numbers.length);
  for (let index = 0; index < numbers.length; index++) bytes.writeUInt32BE(numbers[index]!, 4 * index);
  return bytes;
}
