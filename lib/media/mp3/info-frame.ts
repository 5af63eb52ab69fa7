// The soundless first frame (a Xing or Info tag with LAME's extension) that tells a decoder how long a file is and how
// many samples to drop at each end. It lets a chunk start and stop on any sample, though frames are cut whole.
import { bytesOf, DECODER_DELAY, type Frame, parseHeader } from './frames.js';

/** Decoded samples that are not part of the recording. */
export interface Trim {
  leading: number;
  trailing: number;
}

/** Both trims are stored in 12 bits, counted without the decoder's delay. */
export const LONGEST_TRIM = 0xfff + DECODER_DELAY;

/** The optional fields, in the order of their flag bits: frame count, byte count, seek table, quality. */
const FIELD_BYTES = [4, 4, 100, 4];
const SEEK_POINTS = 100;
const TRIM_OFFSET = 21;
const EXTENSION_BYTES = 36;

/** Undefined for a frame of sound. */
export function readInfoFrame(frame: Frame): Trim | undefined {
  const none = { leading: DECODER_DELAY, trailing: 0 };
  const bytes = bytesOf(frame);
  if (bytes.toString('latin1', 36, 40) === 'VBRI') return none;
  // Encoders leave no room for the header's checksum here, even when there is one.
  const tag = bytes.subarray(frame.dataStart - frame.sideInfoStart + 4);
  if (tag.length < 8 || !/^(Xing|Info)/.test(tag.toString('latin1', 0, 4))) return undefined;

  const flags = tag.readUInt32BE(4);
  const extension = tag.subarray(FIELD_BYTES.reduce((at, size, bit) => (flags & (1 << bit) ? at + size : at), 8));
  if (extension.length < EXTENSION_BYTES || !/^(LAME|Lav[cf])/.test(extension.toString('latin1', 0, 4))) return none;
  const packed = extension.readUIntBE(TRIM_OFFSET, 3);
  return { leading: (packed >>> 12) + DECODER_DELAY, trailing: Math.max(0, (packed & 0xfff) - DECODER_DELAY) };
}

export function writeInfoFrame(frames: Frame[], trim: Trim): Buffer {
  const first = frames[0]!;
  const { bytes, dataStart } = emptyFrameLike(first);
  const starts: number[] = [];
  let fileBytes = bytes.length;
  for (const frame of frames) {
    starts.push(fileBytes);
    fileBytes += frame.length;
  }

  let at = dataStart;
  at += bytes.write(frames.every((frame) => frame.kbps === first.kbps) ? 'Info' : 'Xing', at, 'latin1');
  at = bytes.writeUInt32BE(0b1111, at);
  at = bytes.writeUInt32BE(frames.length, at);
  at = bytes.writeUInt32BE(fileBytes, at);
  for (let point = 0; point < SEEK_POINTS; point++) {
    const start = starts[Math.floor((point * frames.length) / SEEK_POINTS)]!;
    at = bytes.writeUInt8(Math.floor((256 * start) / fileBytes), at);
  }
  at = bytes.writeUInt32BE(0, at);
  // Decoders honour the trims only under an encoder name that they know.
  bytes.write('LAME3.100', at, 'latin1');
  bytes.writeUIntBE(((trim.leading - DECODER_DELAY) << 12) | (trim.trailing + DECODER_DELAY), at + TRIM_OFFSET, 3);
  return bytes;
}

/** At the model's bit rate, or the next one up whose frames have room for the tag. */
function emptyFrameLike(model: Frame): { bytes: Buffer; dataStart: number } {
  const tagBytes = FIELD_BYTES.reduce((sum, size) => sum + size, 8 + EXTENSION_BYTES);
  const noChecksum = 1 << 16;
  const nextBitRate = 1 << 12;
  const word = Buffer.alloc(4);
  for (let value = bytesOf(model).readInt32BE(0) | noChecksum; ; value += nextBitRate) {
    word.writeInt32BE(value);
    const header = parseHeader(word, 0)!;
    if (header.length >= header.dataStart + tagBytes)
      return { dataStart: header.dataStart, bytes: Buffer.concat([word], header.length) };
  }
}
