// Encoders work in shifts. In each, one ffmpeg for every free core takes block after block from the same source; the
// frames of each block, less its overlaps, are handed on in order. A shift ends when others are waiting for its cores
// or its frames are not being taken, so a slow consumer holds no core.
import { availableParallelism } from 'node:os';
import { ignore } from '../async/deadline.js';
import { type Release, Scheduler } from '../async/scheduler.js';
import { MEDIA_LIMITS } from '../limits.js';
import type { ChooseEncoder, Encoder } from './choose-encoder.js';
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
  sampleRate: number;
  kbps: number;
  blocks: AsyncGenerator<PcmBlock, void>;
  chooseEncoder: ChooseEncoder;
}

interface Task {
  block: PcmBlock;
  encoder: Encoder;
  frames: Frame[];
  isDone: boolean;
}

export async function* encodeInParallel(encoding: Encoding): AsyncGenerator<Frame[]> {
  try {
    for (let isLast = false; !isLast;) {
      const shift = new Shift(encoding);
      yield* shift.frames();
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
  private readonly workers = new Set<Promise<void>>();
  /** Blocks whose frames have not been handed on, in the recording's order. */
  private readonly tasks: Task[] = [];

  constructor(private readonly encoding: Encoding) {}

  async *frames(): AsyncGenerator<Frame[]> {
    const release = await encoderPlaces.take(this.encoding.job);
    this.turnEnds = performance.now() + TURN_MS;
    this.employ(release);
    try {
      while (this.workers.size > 0 || this.tasks.length > 0) {
        if (this.failure) break;
        const done = this.tasks[0]?.isDone && this.tasks.shift();
        if (done) yield done.encoder.finish(done.frames);
        else await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      this.isEnding = true;
      await Promise.all(this.workers);
    }
    if (this.failure) throw this.failure;
  }

  private employ(release: Release): void {
    const worker = this.work()
      .catch((error: Error) => {
        this.failure ??= error;
        this.isEnding = true;
      })
      .finally(() => {
        release();
        this.workers.delete(worker);
        this.wake();
      });
    this.workers.add(worker);
  }

  private async nextTask(): Promise<Task | undefined> {
    const { blocks, chooseEncoder, job, kbps, sampleRate } = this.encoding;
    const waitingSeconds = this.tasks.reduce((sum, { block }) => sum + block.sampleCount, 0) / sampleRate;
    this.isEnding ||= waitingSeconds * kbps * 125 >= MEDIA_LIMITS.encodedAheadBytes;
    this.isEnding ||= encoderPlaces.contended && performance.now() > this.turnEnds;
    if (this.isEnding) return undefined;

    const { done, value: block } = await blocks.next();
    if (done) return undefined;
    const task = { block, encoder: chooseEncoder(block), frames: [], isDone: false };
    this.tasks.push(task);
    this.hasLastBlock = isLastBlock(block);
    const free = this.hasLastBlock || this.isEnding ? undefined : encoderPlaces.takeIfFree(job.owner);
    if (free) this.employ(free);
    return task;
  }

  /** What one core does: it runs an ffmpeg, and another whenever a block needs a different encoder. */
  private async work(): Promise<void> {
    const nextTask = this.nextTask.bind(this);
    let task = await nextTask();
    async function* alike(encoder: Encoder): AsyncGenerator<Task> {
      for (; task?.encoder === encoder; task = await nextTask()) yield task;
    }
    while (task) await encode(this.encoding.job, task.encoder, alike(task.encoder), () => this.wake());
  }
}

/** Runs one ffmpeg on these tasks, and tells `onDone` of each whose frames are complete. */
async function encode(job: Job, { command }: Encoder, tasks: AsyncIterable<Task>, onDone: () => void): Promise<void> {
  const given: Task[] = [];
  async function* stdin(): AsyncGenerator<Buffer> {
    for await (const task of tasks) {
      given.push(task);
      yield task.block.samples;
      task.block.recycle();
    }
  }
  /** Samples of the first of `given` that have come back as frames. */
  let at = 0;
  function finishFirst(): void {
    given.shift()!.isDone = true;
    at = 0;
    onDone();
  }

  const reader = new FrameReader();
  for await (const bytes of streamFfmpeg(job, command, { stdin: stdin() })) {
    for (const frame of reader.read(bytes)) {
      // What follows the last block that an encoder was given is only its padding.
      if (!given[0]) break;
      const { block, frames } = given[0];
      if (at >= block.keepFrom && at < block.keepTo) frames.push(frame);
      at += frame.samples;
      if (at >= block.sampleCount && !isLastBlock(block)) finishFirst();
    }
  }
  if (!given[0]) return;
  if (at < given[0].block.sampleCount) {
    throw mediaError('media_undecodable', 'the encoder returned less sound than it was given');
  }
  finishFirst();
}
