import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { DISK_BUFFER_BYTES } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { MEDIA_LIMITS } from '../limits.js';
import type { Job } from './ffmpeg/run-ffmpeg.js';
import { FrameWindow } from './mp3/frame-window.js';
import type { Mp3Stream } from './mp3/frames.js';
import { LONGEST_TRIM } from './mp3/info-frame.js';
import { moveToPause } from './pauses.js';
import { type AudioChunk, MP3 } from './types.js';

export interface CutOptions {
  chunkSeconds: number;
  splitOnSilence: boolean;
}

export interface Cut extends Omit<AudioChunk, 'path'> {
  /** Puts the chunk's file at this path. */
  save(this: void, path: string): Promise<void>;
}

export interface Plan {
  chunkCount: number;
  /** Each must be saved before the next is asked for. */
  cuts: AsyncIterable<Cut> | Iterable<Cut>;
}

export function plannedChunks(seconds: number, chunkSeconds: number): number {
  const count = Math.max(1, Math.floor((seconds - MEDIA_LIMITS.minTailSeconds) / chunkSeconds) + 1);
  mustBeWithinChunkLimit(count);
  return count;
}

export async function* cutStream(job: Job, stream: Mp3Stream, options: CutOptions): AsyncGenerator<Cut> {
  const { sampleRate, leadingSamples } = stream;
  const chunkSamples = Math.round(options.chunkSeconds * sampleRate);
  const window = new FrameWindow();
  const millisecondsAt = (position: number): number => Math.round(((position - leadingSamples) * 1000) / sampleRate);
  let start = leadingSamples;
  let index = 0;

  function cutAt(end: number): Cut {
    mustBeWithinChunkLimit(index + 1);
    const offset = millisecondsAt(start);
    const file = window.file(start, end);
    window.advanceTo(end);
    start = end;
    // Unlike `writeFile`, a stream writes many small pieces in one call.
    const save = (path: string): Promise<void> =>
      pipeline(file, createWriteStream(path, { highWaterMark: DISK_BUFFER_BYTES }));
    return { ...MP3, index: index++, offset: offset / 1000, duration: (millisecondsAt(end) - offset) / 1000, save };
  }

  /** Cuts only where enough is known to follow, so that a short tail ends up in the last chunk. */
  async function* cutsBefore(knownEnd: number): AsyncGenerator<Cut> {
    while (start + chunkSamples + MEDIA_LIMITS.minTailSeconds * sampleRate <= knownEnd) {
      const end = start + chunkSamples;
      yield cutAt(options.splitOnSilence ? await moveToPause(job, window, { start, end, sampleRate }) : end);
    }
  }

  for await (const frames of stream.batches) {
    window.append(frames);
    // The newest frames may turn out to be the encoder's closing padding.
    yield* cutsBefore(window.end - LONGEST_TRIM);
  }
  const end = Math.min(leadingSamples + stream.sampleCount(), window.end);
  yield* cutsBefore(end);
  yield cutAt(end);
}

export function mustBeWithinChunkLimit(count: number): void {
  if (count <= MEDIA_LIMITS.chunks) return;
  throw new ServiceError(
    'limit_exceeded',
    `The recording would make more than ${MEDIA_LIMITS.chunks} chunks: use a larger chunkSeconds`,
  );
}
