import type { PcmFormat } from './ffmpeg/commands.js';

/** Samples for one encoder run. Those outside `keepFrom` to `keepTo` belong to the neighbouring blocks. */
export interface PcmBlock {
  samples: Buffer;
  sampleCount: number;
  keepFrom: number;
  keepTo: number;
}

/** Large enough that starting ffmpeg is a small part of a run; a few of them are in memory at a time. */
const BLOCK_BYTES = 16 * 1024 * 1024;
/** A whole number of MP3 frames at any sample rate, and enough for an encoder to settle into the same state. */
const OVERLAP_SAMPLES = 4 * 1152;

export function sampleBytes(format: PcmFormat): number {
  return 2 * format.channels;
}

export async function* pcmBlocks(pcm: AsyncIterable<Buffer>, format: PcmFormat): AsyncGenerator<PcmBlock> {
  const width = sampleBytes(format);
  const sampleCount = Math.floor(BLOCK_BYTES / width / OVERLAP_SAMPLES) * OVERLAP_SAMPLES;
  let samples = Buffer.allocUnsafe(sampleCount * width);
  let filled = 0;
  let keepFrom = 0;
  for await (const piece of pcm) {
    for (let taken = 0; taken < piece.length;) {
      const copied = piece.copy(samples, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < samples.length) continue;
      yield { samples, sampleCount, keepFrom, keepTo: sampleCount - OVERLAP_SAMPLES };
      const overlap = samples.subarray(-2 * OVERLAP_SAMPLES * width);
      samples = Buffer.allocUnsafe(samples.length);
      filled = overlap.copy(samples);
      keepFrom = OVERLAP_SAMPLES;
    }
  }
  yield { samples: samples.subarray(0, filled), sampleCount: filled / width, keepFrom, keepTo: Infinity };
}
