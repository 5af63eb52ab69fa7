import type { PcmFormat } from './ffmpeg/commands.js';

/** Samples that can be encoded apart from the rest. Those outside `keepFrom` to `keepTo` belong to the neighbouring blocks. */
export interface PcmBlock {
  samples: Buffer;
  sampleCount: number;
  keepFrom: number;
  keepTo: number;
  /** Hands the memory back for a later block; fresh pages cost more than the copy that fills them. */
  recycle(): void;
}

/** Large enough that the overlaps, which are encoded twice, come to under 2%. */
const BLOCK_BYTES = 2 * 1024 * 1024;
/** A whole number of MP3 frames at any sample rate, and enough for an encoder to settle into the same state. */
const OVERLAP_SAMPLES = 4 * 1152;

export function sampleBytes(format: PcmFormat): number {
  return 2 * format.channels;
}

export function isLastBlock(block: PcmBlock): boolean {
  return block.keepTo === Infinity;
}

/** Each piece of `pcm` has been copied by the time that the next is asked for. */
export async function* pcmBlocks(pcm: AsyncIterable<Buffer>, format: PcmFormat): AsyncGenerator<PcmBlock, void> {
  const width = sampleBytes(format);
  const sampleCount = Math.floor(BLOCK_BYTES / width / OVERLAP_SAMPLES) * OVERLAP_SAMPLES;
  const spare: Buffer[] = [];
  const allocate = (): Buffer => spare.pop() ?? Buffer.allocUnsafe(sampleCount * width);
  let memory = allocate();
  let filled = 0;
  let keepFrom = 0;
  function block(keepTo: number): PcmBlock {
    const used = memory;
    const recycle = (): void => void spare.push(used);
    return { samples: used.subarray(0, filled), sampleCount: filled / width, keepFrom, keepTo, recycle };
  }

  for await (const piece of pcm) {
    for (let taken = 0; taken < piece.length;) {
      const copied = piece.copy(memory, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < memory.length) continue;
      yield block(sampleCount - OVERLAP_SAMPLES);
      const overlap = memory.subarray(-2 * OVERLAP_SAMPLES * width);
      memory = allocate();
      filled = overlap.copy(memory);
      keepFrom = OVERLAP_SAMPLES;
    }
  }
  yield block(Infinity);
}
