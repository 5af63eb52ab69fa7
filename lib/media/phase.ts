// A miswired microphone or cable gives two channels of which one is the other upside down. Every transcriber mixes
// its input to mono, where they cancel out.
import { hasCode } from '../errors.js';
import { excerptsCommand, type InputUrl, type PcmFormat } from './ffmpeg/commands.js';
import { type Job, runFfmpeg } from './ffmpeg/run-ffmpeg.js';

const WINDOW_SECONDS = 0.25;
/** Enough of the samples to tell their phase, at a small part of the cost. A prime, so as not to fall in step with a tone. */
const STRIDE = 13;
/** A window that is shorter or quieter than this (60 dB below full scale) leaves the last judgement as it is. */
const FEWEST_SAMPLES = 512;
const FAINTEST_POWER = 30 ** 2;
/** Correlations, from -1 to 1. For mono, any real loss counts. Stereo may be wide music, so it must all but vanish. */
const OPPOSED_BELOW = { mono: -0.5, stereo: -0.95 };
/** The correlation must rise by this much before the channel is turned back, so that it does not flutter. */
const HYSTERESIS = 0.45;
/** Less than this is an effect or a knock on the microphone, unless it is most of the recording. */
const NOTABLE_SECONDS = 1;

/** Turns the second channel over wherever it is in opposite phase, and mixes the two if `format` is mono. */
export class PhaseAligner {
  private isOpposed = false;
  private opposedSeconds = 0;
  private seconds = 0;
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly format: PcmFormat) {}

  get foundOpposed(): boolean {
    return this.opposedSeconds > Math.min(NOTABLE_SECONDS, this.seconds / 2);
  }

  /** Takes the next piece of 16-bit stereo, of any size, and overwrites it. */
  align(piece: Buffer): Buffer {
    const bytes = this.rest.length > 0 || piece.byteOffset % 2 ? Buffer.concat([this.rest, piece]) : piece;
    const pairs = Math.floor(bytes.length / 4);
    this.rest = Buffer.from(bytes.subarray(pairs * 4));
    this.alignSamples(new Int16Array(bytes.buffer, bytes.byteOffset, pairs * 2));
    return bytes.subarray(0, pairs * 2 * this.format.channels);
  }

  private alignSamples(samples: Int16Array): void {
    const { sampleRate, channels } = this.format;
    const windowLength = 2 * Math.round(WINDOW_SECONDS * sampleRate);
    const threshold = channels === 1 ? OPPOSED_BELOW.mono : OPPOSED_BELOW.stereo;
    for (let start = 0; start < samples.length; start += windowLength) {
      const window = samples.subarray(start, start + windowLength);
      const correlation = correlationOf(window);
      if (correlation !== undefined) {
        this.isOpposed = correlation < threshold + (this.isOpposed ? HYSTERESIS : 0);
        const seconds = window.length / 2 / sampleRate;
        this.seconds += seconds;
        if (this.isOpposed) this.opposedSeconds += seconds;
      }
      if (this.isOpposed) invertSecond(window);
    }
    if (channels === 1) mixIntoFirstHalf(samples);
  }
}

/** Over a sample of the pairs: the sum of left times right, and the power of both channels together. */
export function channelSums(pairs: Int16Array): { product: number; power: number } {
  let product = 0;
  let power = 0;
  for (let at = 0; at < pairs.length; at += 2 * STRIDE) {
    const left = pairs[at]!;
    const right = pairs[at + 1]!;
    product += left * right;
    power += left * left + right * right;
  }
  return { product, power };
}

/** -1 only when the channels cancel out in full: one that is opposite but much weaker leaves enough of the other. */
function correlationOf(pairs: Int16Array): number | undefined {
  const { product, power } = channelSums(pairs);
  const isTelling = pairs.length >= 2 * FEWEST_SAMPLES && (power * STRIDE) / pairs.length >= FAINTEST_POWER;
  return isTelling ? (2 * product) / power : undefined;
}

function invertSecond(pairs: Int16Array): void {
  // Not a minus sign, under which the lowest sample would overflow.
  for (let at = 1; at < pairs.length; at += 2) pairs[at] = ~pairs[at]!;
}

function mixIntoFirstHalf(pairs: Int16Array): void {
  for (let at = 0, count = pairs.length >> 1; at < count; at++) pairs[at] = (pairs[2 * at]! + pairs[2 * at + 1]!) >> 1;
}

const EXCERPTS = 3;
const EXCERPT_SECONDS = 5;
const EXCERPT_FORMAT = { sampleRate: 8000, channels: 2 };

/** For a recording that would be cut without decoding: listens to a few seconds here and there. */
export async function hasOpposedChannels(job: Job, url: InputUrl, seconds: number): Promise<boolean> {
  const isShort = seconds <= 2 * EXCERPTS * EXCERPT_SECONDS;
  const excerpts = Array.from({ length: isShort ? 1 : EXCERPTS }, (_, index) => ({
    start: isShort ? 0 : ((index + 0.5) * seconds) / EXCERPTS,
    seconds: isShort ? 2 * EXCERPTS * EXCERPT_SECONDS : EXCERPT_SECONDS,
  }));
  const aligner = new PhaseAligner(EXCERPT_FORMAT);
  try {
    aligner.align(await runFfmpeg(job, excerptsCommand(url, excerpts, EXCERPT_FORMAT)));
  } catch (error) {
    // A file in which ffmpeg cannot seek may still be cut.
    if (!hasCode(error, 'media_undecodable')) throw error;
  }
  return aligner.foundOpposed;
}
