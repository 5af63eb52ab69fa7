// Encoders work in shifts. In each, one ffmpeg for every free core takes block after block from the same source; the
// frames of each block, less its overlaps, are handed on in order. A shift ends when others are waiting for its cores
// or its frames are not being taken, so a slow consumer holds no core.
import { availableParallelism } from 'node:os';
import { ignore } from '../async/deadline.js';
import { type Release, Scheduler } from '../async/scheduler.js';
import { MEDIA_LIMITS } from '../limits.js';
import { type Job, streamFfmpeg } from './ffmpeg/run-ffmpeg.js';
import { mediaError } from './media-error.js';
import { FrameReader } from './mp3/frame-reader.js';
import type { Frame } from './mp3/frames.js';
import { isLastBlock, type PcmBlock } from './pcm-blocks.js';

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

interface Task {
  block: PcmBlock;
  frames: Frame[];
  isDone: boolean;
}

export async function* encodeInParallel(encoding: Encoding): AsyncGenerator<Frame[]> {
  try {
    for (let isLast = false; !isLast;) {
      const shift = new Shift(encoding);
      yield* shift.work();
      isLast = shift.hasLastBlock;
    }
  } finally {
    await encoding.blocks.return();
  }
}

class Shift {
  hasLastBlock = false;
  private isEnding = false;
  private turnEnds = 0;
  private failure?: Error;
  private wake: () => void = ignore;
  private readonly encoders = new Set<Promise<void>>();
  /** Blocks whose frames have not been handed on, in the recording's order. */
  private readonly tasks: Task[] = [];

  constructor(private readonly encoding: Encoding) {}

  async *work(): AsyncGenerator<Frame[]> {
    const release = await encoderPlaces.take(this.encoding.job);
    this.turnEnds = performance.now() + TURN_MS;
    // There is sure to be a block for the first encoder, so it starts up while that is still being decoded.
    this.employ(release, this.encode(this.nextTask()));
    try {
      while (this.encoders.size > 0 || this.tasks.length > 0) {
        if (this.failure) break;
        if (this.tasks[0]?.isDone) yield this.tasks.shift()!.frames;
        else await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      this.isEnding = true;
      await Promise.all(this.encoders);
    }
    if (this.failure) throw this.failure;
  }

  private employ(release: Release, work: Promise<void>): void {
    const encoder = work
      .catch((error: Error) => {
        this.failure ??= error;
        this.isEnding = true;
      })
      .finally(() => {
        release();
        this.encoders.delete(encoder);
        this.wake();
      });
    this.encoders.add(encoder);
  }

  private async nextTask(): Promise<Task | undefined> {
    const { blocks, job, kbps, sampleRate } = this.encoding;
    const waitingSeconds = this.tasks.reduce((sum, { block }) => sum + block.sampleCount, 0) / sampleRate;
    this.isEnding ||= waitingSeconds * kbps * 125 >= MEDIA_LIMITS.encodedAheadBytes;
    this.isEnding ||= encoderPlaces.contended && performance.now() > this.turnEnds;
    if (this.isEnding) return undefined;

    const { done, value: block } = await blocks.next();
    if (done) return undefined;
    const task = { block, frames: [], isDone: false };
    this.tasks.push(task);
    this.hasLastBlock = isLastBlock(block);
    const free = this.hasLastBlock || this.isEnding ? undefined : encoderPlaces.takeIfFree(job.owner);
    if (free) this.employ(free, this.encodeIfAnyLeft());
    return task;
  }

  private async encodeIfAnyLeft(): Promise<void> {
    const first = await this.nextTask();
    if (first) await this.encode(Promise.resolve(first));
  }

  /** Runs one ffmpeg, on this task and on as many more as it can get. */
  private async encode(first: Promise<Task | undefined>): Promise<void> {
    // If the split is aborted before ffmpeg starts, nothing else waits for it.
    first.catch(ignore);
    const taken: Task[] = [];
    const reader = new FrameReader();
    const { job, command } = this.encoding;
    /** Samples of the first of `taken` that have come back as frames. */
    let at = 0;
    for await (const bytes of streamFfmpeg(job, command, { stdin: this.samplesOf(first, taken) })) {
      for (const frame of reader.read(bytes)) {
        const [task] = taken;
        // What follows the last block that an encoder was given is only its padding.
        if (!task) break;
        if (at >= task.block.keepFrom && at < task.block.keepTo) task.frames.push(frame);
        at += frame.samples;
        if (at < task.block.sampleCount || isLastBlock(task.block)) continue;
        taken.shift()!.isDone = true;
        at = 0;
        this.wake();
      }
    }
    const [unfinished] = taken;
    if (!unfinished) return;
    if (at < unfinished.block.sampleCount) {
      throw mediaError('media_undecodable', 'the encoder returned less sound than it was given');
    }
    unfinished.isDone = true;
  }

  private async *samplesOf(first: Promise<Task | undefined>, taken: Task[]): AsyncGenerator<Buffer> {
    for (let task = await first; task; task = await this.nextTask()) {
      taken.push(task);
      yield task.block.samples;
      task.block.recycle();
    }
  }
}
