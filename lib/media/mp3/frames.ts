// The frame syntax of MPEG audio layer III (ISO 11172-3 and 13818-3).

interface FrameHeader {
  sampleRate: number;
  channels: number;
  kbps: number;
  /** Of each channel: 1,152 in MPEG-1 and 576 in the later versions. */
  samples: number;
  /** Bytes in the whole frame. */
  length: number;
  sideInfoStart: number;
  dataStart: number;
}

/** It points into the piece that it came in: a buffer for each of an hour's 140,000 frames costs more than the cutting. */
export interface Frame extends FrameHeader {
  piece: Buffer;
  at: number;
}

/** Frames of one sample rate and channel count, and where in their decoded samples the recording lies. */
export interface Mp3Stream {
  sampleRate: number;
  /** The most that a long stretch of it averages. */
  kbps: number;
  expectedSeconds: number;
  batches: AsyncIterable<Frame[]>;
  /** Decoded samples that come before the recording's first. */
  leadingSamples: number;
  /** The recording's length; final once `batches` has ended. */
  sampleCount(): number;
}

/** Every decoder's output lags by this many samples. */
export const DECODER_DELAY = 529;
export const HEADER_BYTES = 4;

const MPEG_1 = 3;
const MPEG_1_KBPS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const RATES_BY_VERSION = [[11025, 12000, 8000], [], [22050, 24000, 16000], [44100, 48000, 32000]];

export const MP3_SAMPLE_RATES = RATES_BY_VERSION.flat().sort((a, b) => a - b);

/** The frame whose header is here. The rest of it need not be. */
export function parseHeader(piece: Buffer, at: number): Frame | undefined {
  const word = piece.readUInt32BE(at);
  const isLayer3 = word >>> 21 === 0x7ff && ((word >>> 17) & 3) === 1;
  const version = (word >>> 19) & 3;
  const kbps = (version === MPEG_1 ? MPEG_1_KBPS : MPEG_2_KBPS)[(word >>> 12) & 15];
  const sampleRate = RATES_BY_VERSION[version]?.[(word >>> 10) & 3];
  if (!isLayer3 || !kbps || !sampleRate) return undefined;

  const channels = ((word >>> 6) & 3) === 3 ? 1 : 2;
  const samples = version === MPEG_1 ? 1152 : 576;
  const length = Math.floor((samples * kbps * 125) / sampleRate) + ((word >>> 9) & 1);
  const checksumBytes = (word >>> 16) & 1 ? 0 : 2;
  const sideInfoStart = HEADER_BYTES + checksumBytes;
  const sideInfoBytes = version === MPEG_1 ? (channels === 1 ? 17 : 32) : channels === 1 ? 9 : 17;
  const dataStart = sideInfoStart + sideInfoBytes;
  return length < dataStart
    ? undefined
    : { sampleRate, channels, kbps, samples, length, sideInfoStart, dataStart, piece, at };
}

/** Up to 25 bits, counted from the start of the frame's side information. */
export function sideInfoBits({ piece, at, sideInfoStart }: Frame, bit: number, count: number): number {
  return (piece.readUInt32BE(at + sideInfoStart + (bit >> 3)) << (bit & 7)) >>> (32 - count);
}

/** How many bytes of this frame's sound are stored in the frames before it (the "bit reservoir"). */
export function borrowedBytes(frame: Frame): number {
  return sideInfoBits(frame, 0, frame.samples === 1152 ? 9 : 8);
}

/**
 * True where the frame shows, undecoded, that its channels do not cancel out: it holds them as their sum and their
 * difference, and spends more bits on the sum. False leaves the question open.
 */
export function isInPhase(frame: Frame): boolean {
  const { piece, at, channels, samples } = frame;
  if (channels === 1) return true;
  const isSumAndDifference = (piece[at + 3]! & 0xe0) === 0x60;
  // Each channel's side information opens with its count of bits, which takes 12.
  const countAt = (bit: number): number => sideInfoBits(frame, bit, 12);
  const [first, second] = samples === 1152 ? [countAt(20), countAt(79)] : [countAt(10), countAt(73)];
  return first + second === 0 || (isSumAndDifference && first > second);
}

export function bytesOf({ piece, at, length }: Frame): Buffer {
  return piece.subarray(at, at + length);
}

/** The bytes of these frames, uncopied, in one buffer for each run of neighbours. */
export function joinFrames(frames: Frame[]): Buffer[] {
  const runs: Buffer[] = [];
  let first: Frame | undefined;
  frames.forEach((frame, index) => {
    first ??= frame;
    const next = frames[index + 1];
    if (next?.piece === frame.piece && next.at === frame.at + frame.length) return;
    runs.push(frame.piece.subarray(first.at, frame.at + frame.length));
    first = undefined;
  });
  return runs;
}
