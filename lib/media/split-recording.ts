import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { MEDIA_LIMITS } from '../limits.js';
import { copiedStream } from './copied-stream.js';
import { planCopy } from './copy/plan-copy.js';
import { type CutOptions, cutStream, type Plan, plannedChunks } from './cut-stream.js';
import { encodedStream } from './encoded-stream.js';
import { probe, type Trusted } from './ffmpeg/probe.js';
import type { Job } from './ffmpeg/run-ffmpeg.js';
import { explainFullDisk } from './media-error.js';
import type { Mp3Stream } from './mp3/frames.js';
import { PROFILES } from './profiles.js';
import { openRecording, type Recording } from './recording.js';
import type { SplitRequest } from './types.js';

type Request = SplitRequest & CutOptions;

/** Chunks on disk, each with its `onChunk` call. Decoding waits for them, which bounds the use of disk and memory. */
const CHUNKS_IN_FLIGHT = 3;

/** The first failure aborts `control`, which stops the rest of the work, and is thrown once all of it has ended. */
export async function splitRecording(job: Job, request: Request, control: AbortController): Promise<void> {
  const recording = await openRecording(request.input, control);
  const inFlight = new Set<Promise<unknown>>();
  const fail = (error: unknown): void => control.abort(error);
  try {
    const { chunkCount, cuts } = await plan(job, recording, request);
    request.onPlan?.(chunkCount);
    for await (const { save, ...chunk } of cuts) {
      if (inFlight.size >= CHUNKS_IN_FLIGHT) await Promise.race(inFlight);
      job.signal.throwIfAborted();
      const path = join(request.workDir, `chunk-${chunk.index}-${randomUUID()}${chunk.extension}`);
      const saved = save(path).catch((error: unknown) => fail(explainFullDisk(error)));
      const delivery: Promise<unknown> = saved
        .then(() => (job.signal.aborted ? undefined : request.onChunk({ ...chunk, path })))
        .catch(fail)
        .then(() => rm(path, { force: true }).catch(fail))
        .then(() => inFlight.delete(delivery));
      inFlight.add(delivery);
      await saved;
    }
  } catch (error) {
    fail(explainFullDisk(error));
  }
  await Promise.all(inFlight);
  recording.close();
  job.signal.throwIfAborted();
}

/** Takes the cheapest way that the profile allows: an MP3's own frames, a copy of the track, or encoding. */
async function plan(job: Job, recording: Recording, request: Request): Promise<Plan> {
  const { url } = recording;
  const profile = PROFILES[request.profile];
  const ownFrames = await copiedStream(job, recording, profile);
  if (ownFrames) return planMp3(job, ownFrames, request);

  const { track, copy } =
    request.profile === 'copy'
      ? await planCopy(job, recording, request)
      : { track: await probe(job, url, await trustedFor(recording)) };
  return copy ?? planMp3(job, encodedStream(job, url, track, profile), request);
}

/** Headers lie about length, and a local file is cheap to read through. But an MP4's index lists every packet. */
async function trustedFor(recording: Recording): Promise<Trusted> {
  if (!recording.url.startsWith('file:')) return 'header';
  return (await recording.read(4, 4)).toString('latin1') === 'ftyp' ? 'index' : 'nobody';
}

function planMp3(job: Job, stream: Mp3Stream, options: CutOptions): Plan {
  const chunkSeconds = Math.min(options.chunkSeconds, Math.floor(MEDIA_LIMITS.chunkBytes / (stream.kbps * 125)));
  return {
    chunkCount: plannedChunks(stream.expectedSeconds, chunkSeconds),
    cuts: cutStream(job, stream, { ...options, chunkSeconds }),
  };
}
