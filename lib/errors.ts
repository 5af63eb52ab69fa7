/** Every failure the service reports: its stable code and its HTTP status. */
const STATUS_BY_CODE = {
  invalid_parameter: 400,
  invalid_file: 400,
  invalid_body: 400,
  invalid_url: 400,
  url_unreachable: 400,
  url_forbidden: 400,
  unsupported_type: 400,
  transcription_not_configured: 400,
  unsupported_language: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  cancelled: 409,
  limit_exceeded: 413,
  document_encrypted: 500,
  document_unreadable: 500,
  conversion_timeout: 500,
  conversion_crashed: 500,
  media_undecodable: 500,
  media_no_audio: 500,
  media_timeout: 500,
  ffmpeg_missing: 500,
  deadline_exceeded: 500,
  invalid_setting: 500,
  internal: 500,
  providers_failed: 502,
  busy: 503,
  store_unavailable: 503,
  storage_full: 507,
} as const;

export type ErrorCode = keyof typeof STATUS_BY_CODE;

/** A failure whose message is written for the caller. Anything else is logged and reported as a neutral 500. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  get status(): number {
    return STATUS_BY_CODE[this.code];
  }
}

/** What a caller may be told of any failure. */
export function toServiceError(error: unknown): ServiceError {
  return error instanceof ServiceError
    ? error
    : new ServiceError('internal', 'Internal server error', { cause: error });
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is ServiceError {
  return error instanceof ServiceError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}
