import type { ErrorCode } from '../errors.js';

/** What each code tells a caller. */
export const ERROR_MEANINGS: Record<ErrorCode, string> = {
  invalid_parameter: 'A parameter is missing or wrong.',
  invalid_file: 'The file is missing, empty, unnamed or not of the announced size.',
  invalid_body: 'The body is malformed or was cut short.',
  invalid_url: 'The URL does not parse, is too long or has another scheme.',
  url_unreachable: 'The URL could not be downloaded.',
  url_forbidden: 'The URL leads to a private address, or is a link of ours that is not valid.',
  unsupported_type: 'No reader takes this type of file.',
  transcription_not_configured: 'No provider transcribes, and the built-in transcriber is not installed.',
  unsupported_language: 'The built-in transcriber knows English only; other languages need a provider.',
  unauthorized: 'The key is missing or wrong. The Functions host sends this status with no body and no code.',
  forbidden: 'The link is not valid, or a service without a key was called from another site.',
  not_found: 'There is no such hash, file, upload, job or bucket.',
  conflict: 'The upload link has been used already, or not yet.',
  cancelled: 'The work was cancelled.',
  limit_exceeded: 'The request or the file is over a limit.',
  document_encrypted: 'The document is encrypted. A PDF or an Office file opens with `password`.',
  document_unreadable: 'The document is damaged.',
  conversion_timeout: 'Reading the document took too long.',
  conversion_crashed: 'The reader stopped without an answer.',
  media_undecodable: 'The recording cannot be decoded.',
  media_no_audio: 'The video has no sound.',
  media_timeout: 'Splitting the recording took too long.',
  ffmpeg_missing: 'The service has no ffmpeg.',
  deadline_exceeded: 'The work took longer than a call may; run it as a job.',
  invalid_setting: 'The service is not set up rightly.',
  internal: 'An unexpected fault, which the service has logged.',
  providers_failed: 'Every outside converter or transcriber failed.',
  busy: 'Too much work is waiting; try again.',
  store_unavailable: 'A store does not answer; try again.',
  storage_full: 'A disk or Redis is full. Reads and deletes still work.',
};

export const ERROR_CODES = Object.keys(ERROR_MEANINGS) as ErrorCode[];
