// The frame syntax of MPEG audio layer III (ISO 11172-3 and 13818-3).

export interface FrameHeader {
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

export interface Frame extends FrameHeader {
  bytes: Buffer;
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

export function parseHeader(bytes: Buffer, at: number): FrameHeader | undefined {
  const word = bytes.readUInt32BE(at);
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
  return length < dataStart ? undefined : { sampleRate, channels, kbps, samples, length, sideInfoStart, dataStart };
}

/** How many bytes of this frame's sound are stored in the frames before it (the "bit reservoir"). */
export function borrowedBytes(frame: Frame): number {
  return frame.bytes.readUInt16BE(frame.sideInfoStart) >>> (frame.samples === 1152 ? 7 : 8);
}

export function joinFrames(frames: Frame[]): Buffer {
  return Buffer.concat(frames.map((frame) => frame.bytes));
}
