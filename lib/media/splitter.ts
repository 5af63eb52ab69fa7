import { setMaxListeners } from 'node:events';
import { lazy } from '../async/lazy.js';
import { ServiceError } from '../errors.js';
import { MEDIA_LIMITS } from '../limits.js';
import { type FfmpegSettings, findFfmpeg, type FoundFfmpeg } from './ffmpeg/find-ffmpeg.js';
import { mediaError } from './media-error.js';
import { Slots } from './slots.js';
import type { SplitRequest } from './types.js';

export interface MediaSplitter {
  /** When it rejects, every ffmpeg has ended, every `onChunk` call has settled and no chunk file is left. */
  split(request: SplitRequest): Promise<void>;
  describe(): Promise<FoundFfmpeg>;
}

/** Each holds a decoder and some tens of megabytes. Twice the encoders, since many are waiting on their `onChunk`. */
const RUNNING_SPLITS = 2 * MEDIA_LIMITS.encoders;

export function createMediaSplitter(settings: FfmpegSettings): MediaSplitter {
  const running = new Slots(RUNNING_SPLITS);
  let accepted = 0;
  const describe = lazy(() => findFfmpeg(settings));

  async function split(request: SplitRequest): Promise<void> {
    const { chunkSeconds = MEDIA_LIMITS.defaultChunkSeconds, splitOnSilence = false } = request;
    mustBeChunkLength(chunkSeconds);
    request.signal?.throwIfAborted();
    if (accepted >= MEDIA_LIMITS.queuedSplits) {
      throw new ServiceError('busy', 'Too many recordings are waiting to be split; try again shortly');
    }

    const control = new AbortController();
    const { signal } = control;
    setMaxListeners(0, signal);
    const cancel = (): void => control.abort(request.signal?.reason);
    request.signal?.addEventListener('abort', cancel);
    const deadline = setTimeout(() => {
      control.abort(mediaError('media_timeout', `it took longer than ${MEDIA_LIMITS.splitMs / 60_000} minutes`));
    }, MEDIA_LIMITS.splitMs);
    const warn = (message: string): void => (request.onWarning ? request.onWarning(message) : settings.warn(message));

    accepted++;
    let release: (() => void) | undefined;
    try {
      release = await running.take(signal);
      const [ffmpeg, { splitRecording }] = await Promise.all([describe(), import('./split-recording.js')]);
      const job = { ffmpegPath: ffmpeg.path, signal, warn };
      await splitRecording(job, { ...request, chunkSeconds, splitOnSilence }, control);
    } finally {
      release?.();
      accepted--;
      clearTimeout(deadline);
      request.signal?.removeEventListener('abort', cancel);
    }
  }

  return { split, describe };
}

function mustBeChunkLength(seconds: number): void {
  const { minChunkSeconds: least, maxChunkSeconds: most } = MEDIA_LIMITS;
  if (seconds >= least && seconds <= most) return;
  throw new ServiceError('invalid_parameter', `chunkSeconds must be a number from ${least} to ${most}`);
}
