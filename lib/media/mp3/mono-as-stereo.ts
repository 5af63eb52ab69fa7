// Joint stereo can hold two channels as their sum and their difference. So a mono frame becomes a stereo one, with no
// encoding, if its sound is taken as the sum and an empty difference is put beside it. For MPEG-1 frames that have no
// checksum and borrow no bits (ISO 11172-3, 2.4.1.7).
import { type Frame, parseHeader, sideInfoBits } from './frames.js';

/** The highest rate at which a mono frame's sound still fits a stereo frame of 128 kbps, whose side information is longer. */
export const MONO_KBPS = 112;
export const STEREO_KBPS = 128;

/** In the header's third byte. */
const [RATE_128_KBPS, SAMPLE_RATE_BITS, PADDED] = [0x90, 0x0c, 0x02];
/** In its fourth. Joint stereo with neither of its extensions is the same as plain stereo. */
const [MODE_BITS, LEFT_AND_RIGHT, SUM_AND_DIFFERENCE] = [0xf0, 0x40, 0x60];

/** Positions in the side information, in bits. Each channel has 4 flags, and a record for each of two granules. */
const MONO = { flags: 14, records: 18 };
const STEREO = { flags: 12, records: 20 };
const [FLAG_BITS, RECORD_BITS, GRANULES] = [4, 59, 2];
/** In a record: the counts of its bits and values, its gain, the size of its scale factors, then the shape of its window. */
const [GAIN_AT, GAIN_BITS, SHAPE_AT, SHAPE_BITS] = [21, 8, 33, 26];
/** A decoder divides the sum by the root of 2, which is two steps of gain. */
const GAIN_STEPS = 2;

/** Fills bits of the side information that are still zero, up to 25 at a time. */
function setBits({ piece, at, sideInfoStart }: Frame, bit: number, count: number, value: number): void {
  const offset = at + sideInfoStart + (bit >> 3);
  piece.writeInt32BE(piece.readInt32BE(offset) | (value << (32 - count - (bit & 7))), offset);
}

function copyBits(from: Frame, fromBit: number, to: Frame, toBit: number, count: number): void {
  for (let done = 0; done < count; done += 24) {
    const step = Math.min(24, count - done);
    setBits(to, toBit + done, step, sideInfoBits(from, fromBit + done, step));
  }
}

function copySideInfo(mono: Frame, stereo: Frame): void {
  copyBits(mono, MONO.flags, stereo, STEREO.flags, FLAG_BITS);
  for (let granule = 0; granule < GRANULES; granule++) {
    const own = MONO.records + granule * RECORD_BITS;
    const sum = STEREO.records + 2 * granule * RECORD_BITS;
    const gain = Math.min(sideInfoBits(mono, own + GAIN_AT, GAIN_BITS) + GAIN_STEPS, 2 ** GAIN_BITS - 1);
    const afterGain = GAIN_AT + GAIN_BITS;
    copyBits(mono, own, stereo, sum, GAIN_AT);
    setBits(stereo, sum + GAIN_AT, GAIN_BITS, gain);
    copyBits(mono, own + afterGain, stereo, sum + afterGain, RECORD_BITS - afterGain);
    // The difference has no bits and no values, but must have the same window as the sum.
    copyBits(mono, own + SHAPE_AT, stereo, sum + RECORD_BITS + SHAPE_AT, SHAPE_BITS);
  }
}

/** Frames of 128 kbps that decode to the sound of these, which are of `MONO_KBPS`, in both channels. */
export function monoAsStereo(frames: Frame[]): Frame[] {
  const [first] = frames;
  if (!first) return [];
  // No whole number, so some frames are padded with a byte.
  const meanLength = (first.samples * STEREO_KBPS * 125) / first.sampleRate;
  const startOf = (index: number): number => Math.floor(index * meanLength);
  const piece = Buffer.alloc(startOf(frames.length));
  return frames.map((mono, index) => {
    const at = startOf(index);
    const padding = startOf(index + 1) - at > meanLength ? PADDED : 0;
    piece.writeUInt32BE(mono.piece.readUInt32BE(mono.at), at);
    piece[at + 2] = RATE_128_KBPS | (piece[at + 2]! & SAMPLE_RATE_BITS) | padding;
    piece[at + 3] = SUM_AND_DIFFERENCE | (piece[at + 3]! & ~MODE_BITS);
    const stereo = parseHeader(piece, at)!;
    copySideInfo(mono, stereo);
    mono.piece.copy(piece, at + stereo.dataStart, mono.at + mono.dataStart, mono.at + mono.length);
    return stereo;
  });
}

/** Relabels frames of plain stereo, to stand beside those above: ffmpeg skips a first frame whose mode is not the second's. */
export function asJointStereo(frames: Frame[]): Frame[] {
  for (const { piece, at } of frames) piece[at + 3] = LEFT_AND_RIGHT | (piece[at + 3]! & ~MODE_BITS);
  return frames;
}
