import type { Bytes } from '../async/byte-streams.js';
import { encodeJson } from '../async/json-pieces.js';
import { bodyOfText } from '../async/text-pieces.js';
import type { ErrorCode, ServiceError } from '../errors.js';

/** `text` is a plain sentence; `json` is `{"error": {"message", "code"}}`, as g4f's clients expect. */
export type ErrorStyle = 'text' | 'json';

export const RETRY_AFTER_SECONDS = '5';

/** The JSON routes blame the file, not the server, when it cannot be read. */
const JSON_STATUS: Partial<Record<ErrorCode, number>> = {
  unsupported_type: 415,
  transcription_not_configured: 415,
  unsupported_language: 422,
  document_encrypted: 422,
  document_unreadable: 422,
  conversion_timeout: 422,
  conversion_crashed: 422,
  media_undecodable: 422,
  media_no_audio: 422,
};

/** Replies echo users' text, so a browser must never guess at their type, and they hold links that expire. */
export function baseHeaders(contentType: string): Record<string, string> {
  return { 'content-type': contentType, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' };
}

/** A body too large to be encoded at once is streamed, and then has no stated length. */
function reply(body: Buffer | Bytes, contentType: string, status: number, headers?: Record<string, string>): Response {
  const length = Buffer.isBuffer(body) && { 'content-length': String(body.length) };
  return new Response(body, { status, headers: { ...baseHeaders(contentType), ...length, ...headers } });
}

export function jsonReply(value: unknown, status = 200, headers?: Record<string, string>): Response {
  return reply(encodeJson(value), 'application/json; charset=utf-8', status, headers);
}

export function textReply(text: string, status = 200, headers?: Record<string, string>): Response {
  return reply(bodyOfText(text), 'text/plain; charset=utf-8', status, headers);
}

export function errorBody({ message, code }: ServiceError): { error: { message: string; code: ErrorCode } } {
  return { error: { message, code } };
}

export function errorReply(error: ServiceError, style: ErrorStyle = 'text'): Response {
  const headers = { 'x-error-code': error.code, ...(error.status === 503 && { 'retry-after': RETRY_AFTER_SECONDS }) };
  if (style === 'text') return textReply(error.message, error.status, headers);
  return jsonReply(errorBody(error), JSON_STATUS[error.code] ?? error.status, headers);
}

/** Clients refuse long headers. */
const WARNINGS_HEADER_BYTES = 4000;

/** For replies whose body is an array. The warnings are a JSON list, in ASCII. */
export function readerHeaders(reader?: string, warnings: string[] = []): Record<string, string> {
  const toAscii = (text: string): string =>
    text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const shown: string[] = [];
  for (const warning of warnings) {
    if (toAscii(JSON.stringify([...shown, warning])).length > WARNINGS_HEADER_BYTES) break;
    shown.push(warning);
  }
  if (shown.length < warnings.length) shown.push(`${warnings.length - shown.length} more warnings are not shown.`);
  return {
    ...(reader && { 'x-reader': toAscii(reader) }),
    ...(shown.length > 0 && { 'x-warnings': toAscii(JSON.stringify(shown)) }),
  };
}
