import { setMaxListeners } from 'node:events';
import { readFile } from 'node:fs/promises';
import { ignore } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import { Scheduler } from '../async/scheduler.js';
import { ServiceError } from '../errors.js';
import { MEDIA_LIMITS } from '../limits.js';
import { type FfmpegSettings, findFfmpeg, type FoundFfmpeg } from './ffmpeg/find-ffmpeg.js';
import { mediaError } from './media-error.js';
import type { SplitRequest } from './types.js';

export interface MediaSplitter {
  /** When it rejects, every ffmpeg has ended, every `onChunk` call has settled and no chunk file is left. */
  split(request: SplitRequest): Promise<void>;
  /** The whole of an MP3 chunk, decoded and mixed to one channel. */
  monoSamples(path: string, sampleRate: number, signal?: AbortSignal): Promise<Int16Array>;
  describe(): Promise<FoundFfmpeg>;
}

export function createMediaSplitter(settings: FfmpegSettings): MediaSplitter {
  const running = new Scheduler({
    places: MEDIA_LIMITS.runningSplits,
    placesPerOwner: MEDIA_LIMITS.runningSplitsPerContext,
    waiting: {
      total: MEDIA_LIMITS.queuedSplits - MEDIA_LIMITS.runningSplits,
      perOwner: MEDIA_LIMITS.queuedSplitsPerContext - MEDIA_LIMITS.runningSplitsPerContext,
      refusal: 'Too many recordings are waiting to be split; try again shortly',
    },
  });
  const describe = lazy(() => findFfmpeg(settings));

  async function split(request: SplitRequest): Promise<void> {
    const { owner, chunkSeconds = MEDIA_LIMITS.defaultChunkSeconds, splitOnSilence = false } = request;
    mustBeChunkLength(chunkSeconds);
    request.signal?.throwIfAborted();

    const control = new AbortController();
    const { signal } = control;
    setMaxListeners(0, signal);
    const cancel = (): void => control.abort(request.signal?.reason);
    request.signal?.addEventListener('abort', cancel);
    const deadline = setTimeout(() => {
      control.abort(mediaError('media_timeout', `it took longer than ${MEDIA_LIMITS.splitMs / 60_000} minutes`));
    }, MEDIA_LIMITS.splitMs);
    const warn = (message: string): void => (request.onWarning ? request.onWarning(message) : settings.warn(message));

    let release: (() => void) | undefined;
    try {
      release = await running.take({ owner, signal });
      const [ffmpeg, { splitRecording }] = await Promise.all([describe(), import('./split-recording.js')]);
      const job = { ffmpegPath: ffmpeg.path, owner, signal, warn };
      await splitRecording(job, { ...request, chunkSeconds, splitOnSilence }, control);
    } finally {
      release?.();
      clearTimeout(deadline);
      request.signal?.removeEventListener('abort', cancel);
    }
  }

  async function monoSamples(
    path: string,
    sampleRate: number,
    signal = new AbortController().signal,
  ): Promise<Int16Array> {
    const [ffmpeg, { decodeMp3ToMono }] = await Promise.all([describe(), import('./mono.js')]);
    return decodeMp3ToMono({ ffmpegPath: ffmpeg.path, signal, warn: ignore }, [await readFile(path)], sampleRate);
  }

  return { split, monoSamples, describe };
}

function mustBeChunkLength(seconds: number): void {
  const { minChunkSeconds: least, maxChunkSeconds: most } = MEDIA_LIMITS;
  if (seconds >= least && seconds <= most) return;
  throw new ServiceError('invalid_parameter', `chunkSeconds must be a number from ${least} to ${most}`);
}
