import { type Frame, HEADER_BYTES, parseHeader } from './frames.js';

/** Enough to tell the length of any tag. */
const TAG_HEADER_BYTES = 32;
/** At 320 kbps and 32 kHz. */
const LONGEST_FRAME_BYTES = 1441;

/** Takes an MP3 in pieces of any size and gives back its frames, passing over tags and padding. */
export class FrameReader {
  /** Set at the first byte that is no frame, tag or padding. Nothing is read after it. */
  lostSync = false;
  private rest: Buffer = Buffer.alloc(0);
  private toSkip = 0;

  read(piece: Buffer): Frame[] {
    const frames: Frame[] = [];
    const carried = this.rest.length;
    if (carried > 0) {
      // Only the frame that straddles the two pieces is copied.
      const joint = Buffer.concat([this.rest, piece.subarray(0, LONGEST_FRAME_BYTES)]);
      const end = this.scan(joint, 0, carried, frames);
      if (end < carried) {
        this.rest = joint.subarray(end);
        return frames;
      }
      this.toSkip = end - carried;
    }
    const end = this.scan(piece, this.toSkip, piece.length, frames);
    this.toSkip = Math.max(0, end - piece.length);
    this.rest = piece.subarray(end);
    return frames;
  }

  /** Adds the whole frames that begin before `stop`, and gives the position at which to go on. */
  private scan(bytes: Buffer, at: number, stop: number, frames: Frame[]): number {
    while (at < stop && at + HEADER_BYTES <= bytes.length && !this.lostSync) {
      const header = parseHeader(bytes, at);
      if (at + (header?.length ?? TAG_HEADER_BYTES) > bytes.length) break;
      if (header) frames.push(header);
      const length = header?.length ?? fillerLength(bytes, at);
      this.lostSync = length === 0;
      at += length;
    }
    return at;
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
