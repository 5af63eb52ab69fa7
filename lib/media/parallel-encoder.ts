// Encoders work in shifts. In each, one ffmpeg for every free core takes block after block from the same source; the
// frames of each block, less its overlaps, are then put back in order. A shift never waits for whoever takes the
// chunks, so a slow consumer holds no core.
import { availableParallelism } from 'node:os';
import { Scheduler } from '../async/scheduler.js';
import { MEDIA_LIMITS } from '../limits.js';
import { type Job, runFfmpeg } from './ffmpeg/run-ffmpeg.js';
import { mediaError } from './media-error.js';
import { FrameReader } from './mp3/frame-reader.js';
import type { Frame } from './mp3/frames.js';
import type { PcmBlock } from './pcm-blocks.js';

/** A shift's frames stay in memory until it ends: 1,000 s at 128 kbps. */
const SHIFT_BYTES = 16_000_000;
/** After this long a shift makes way for other recordings that are waiting. */
const TURN_MS = 1000;

/** Shared by the whole process, as its cores are. */
const encoderPlaces = new Scheduler({ places: Math.min(MEDIA_LIMITS.encoders, availableParallelism()) });

export interface Encoding {
  job: Job;
  command: string[];
  sampleRate: number;
  kbps: number;
  blocks: AsyncGenerator<PcmBlock, void>;
}

interface Shift {
  frames: Frame[];
  last: boolean;
}

export async function* encodeInParallel(encoding: Encoding): AsyncGenerator<Frame[]> {
  let shift = encodeShift(encoding);
  try {
    for (let last = false; !last;) {
      const finished = await shift;
      last = finished.last;
      // The next shift runs while this one's frames are used; if it fails, the loop's next turn reports it.
      if (!last) (shift = encodeShift(encoding)).catch(() => {});
      yield finished.frames;
    }
  } finally {
    await shift.catch(() => {});
    await encoding.blocks.return();
  }
}

async function encodeShift(encoding: Encoding): Promise<Shift> {
  const { owner } = encoding.job;
  const releases = [await encoderPlaces.take(encoding.job)];
  for (let free = encoderPlaces.takeIfFree(owner); free; free = encoderPlaces.takeIfFree(owner)) releases.push(free);
  const turnEnds = performance.now() + TURN_MS;
  const framesByBlock = new Map<PcmBlock, Frame[]>();
  let samplesLeft = (SHIFT_BYTES / (encoding.kbps * 125)) * encoding.sampleRate;
  let last = false;

  async function nextBlock(): Promise<PcmBlock | undefined> {
    if (samplesLeft <= 0 || (encoderPlaces.contended && performance.now() > turnEnds)) return undefined;
    const { done, value: block } = await encoding.blocks.next();
    if (done) return void (last = true);
    // Filled in later, but placed now: a map keeps the order of first insertion.
    framesByBlock.set(block, []);
    samplesLeft -= block.sampleCount;
    return block;
  }

  const encoders = releases.map((release) => runEncoder(encoding, nextBlock, framesByBlock).finally(release));
  try {
    await Promise.all(encoders);
  } finally {
    samplesLeft = 0;
    await Promise.allSettled(encoders);
  }
  return { frames: [...framesByBlock.values()].flat(), last };
}

async function runEncoder(
  { job, command }: Encoding,
  nextBlock: () => Promise<PcmBlock | undefined>,
  framesByBlock: Map<PcmBlock, Frame[]>,
): Promise<void> {
  const first = await nextBlock();
  if (!first) return;
  const taken = [first];
  async function* stdin(): AsyncGenerator<Buffer> {
    for (const block of taken) {
      yield block.samples;
      block.recycle();
      const next = await nextBlock();
      if (next) taken.push(next);
    }
  }

  const frames = new FrameReader().read(await runFfmpeg(job, command, { stdin: stdin() }));
  const frameSamples = frames[0]?.samples ?? 0;
  let start = 0;
  for (const block of taken) {
    framesByBlock.set(
      block,
      frames.slice((start + block.keepFrom) / frameSamples, (start + block.keepTo) / frameSamples),
    );
    start += block.sampleCount;
  }
  if (frames.length * frameSamples < start) {
    throw mediaError('media_undecodable', 'the encoder returned less sound than it was given');
  }
}
