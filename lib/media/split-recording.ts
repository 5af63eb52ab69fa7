import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { copiedStream } from './copied-stream.js';
import { type Cut, type CutOptions, cutStream, plannedChunks } from './cut-stream.js';
import { encodedStream } from './encoded-stream.js';
import type { Job } from './ffmpeg/run-ffmpeg.js';
import { PROFILES } from './profiles.js';
import { openRecording } from './recording.js';
import type { SplitRequest } from './types.js';

/** Chunks on disk, each with its `onChunk` call. Decoding waits for them, which bounds the use of disk and memory. */
const CHUNKS_IN_FLIGHT = 3;

/** The first failure aborts `control`, which stops the rest of the work, and is thrown once all of it has ended. */
export async function splitRecording(
  job: Job,
  request: SplitRequest & CutOptions,
  control: AbortController,
): Promise<void> {
  const recording = await openRecording(request.input, control);
  const inFlight = new Set<Promise<unknown>>();
  try {
    const profile = PROFILES[request.profile === 'copy' ? 'speech' : request.profile];
    const stream = (await copiedStream(recording, profile)) ?? (await encodedStream(job, recording.url, profile));
    const planned = plannedChunks(stream.expectedSeconds, request.chunkSeconds);
    request.onPlan?.(planned);
    for await (const cut of cutStream(job, stream, request)) {
      if (inFlight.size >= CHUNKS_IN_FLIGHT) await Promise.race(inFlight);
      job.signal.throwIfAborted();
      const delivery: Promise<unknown> = deliver(cut, request, control).then(() => inFlight.delete(delivery));
      inFlight.add(delivery);
    }
  } catch (error) {
    control.abort(error);
  }
  await Promise.all(inFlight);
  recording.close();
  job.signal.throwIfAborted();
}

async function deliver({ file, ...chunk }: Cut, request: SplitRequest, control: AbortController): Promise<void> {
  const path = join(request.workDir, `chunk-${chunk.index}-${randomUUID()}${chunk.extension}`);
  const fail = (error: unknown): void => control.abort(error);
  await writeFile(path, file)
    .then(() => (control.signal.aborted ? undefined : request.onChunk({ ...chunk, path })))
    .catch(fail);
  await rm(path, { force: true }).catch(fail);
}
