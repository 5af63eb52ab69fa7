import { type Frame, HEADER_BYTES, parseHeader } from './frames.js';

/** Enough to tell the length of any tag. */
const TAG_HEADER_BYTES = 32;

/** Takes an MP3 in pieces of any size and gives back its frames, passing over tags and padding. */
export class FrameReader {
  /** Set at the first byte that is no frame, tag or padding. Nothing is read after it. */
  lostSync = false;
  private rest: Buffer = Buffer.alloc(0);
  private toSkip = 0;

  read(piece: Buffer): Frame[] {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    const frames: Frame[] = [];
    let at = this.toSkip;
    while (at + HEADER_BYTES <= bytes.length && !this.lostSync) {
      const header = parseHeader(bytes, at);
      if (at + (header?.length ?? TAG_HEADER_BYTES) > bytes.length) break;
      if (header) frames.push(header);
      const length = header?.length ?? fillerLength(bytes, at);
      this.lostSync = length === 0;
      at += length;
    }
    this.toSkip = Math.max(0, at - bytes.length);
    this.rest = bytes.subarray(at);
    return frames;
  }
}

/** The length of the ID3 or APE tag or the padding that starts here, or 0. */
function fillerLength(bytes: Buffer, at: number): number {
  if (bytes[at] === 0) return 1;
  const opening = bytes.toString('latin1', at, at + 8);
  if (opening.startsWith('ID3')) {
    const size = bytes.subarray(at + 6, at + 10).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
    const hasFooter = bytes.readUInt8(at + 5) & 0x10;
    return size + (hasFooter ? 20 : 10);
  }
  if (opening.startsWith('TAG')) return 128;
  if (opening === 'APETAGEX') return 32 + bytes.readUInt32LE(at + 12);
  return 0;
}
