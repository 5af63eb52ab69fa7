import { isDiskFull } from '../disk-space.js';
import { ServiceError } from '../errors.js';

/** Clients match on the opening words. What ffmpeg printed goes in `cause`: it holds paths, so it is for the log only. */
export function mediaError(
  code: 'media_undecodable' | 'media_no_audio' | 'media_timeout',
  reason: string,
  cause?: unknown,
): ServiceError {
  return new ServiceError(code, `Error processing media file: ${reason}`, { cause });
}

/** Passes any other error through. */
export function explainFullDisk(error: unknown): unknown {
  return isDiskFull(error) ? diskIsFull(error) : error;
}

export function diskIsFull(cause: unknown): ServiceError {
  return new ServiceError('storage_full', 'The temporary disk is full, so the recording could not be split', { cause });
}
