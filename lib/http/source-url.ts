import { unescape } from 'node:querystring';
import { ServiceError } from '../errors.js';
import { REQUEST_LIMITS } from '../limits.js';

export const INACCESSIBLE_URL = 'Invalid or inaccessible URL';

/** Callers match on these messages. */
export function parseSourceUrl(text: string, malformedMessage = 'Invalid URL format'): URL {
  if (!URL.canParse(text)) throw new ServiceError('invalid_url', malformedMessage);
  const url = new URL(text);
  if (!['http:', 'https:', 'gs:'].includes(url.protocol)) {
    throw new ServiceError('invalid_url', 'Invalid URL protocol - only HTTP, HTTPS, and GCS URLs are supported');
  }
  if (unescape(url.pathname).length > REQUEST_LIMITS.urlPathCharacters) {
    throw new ServiceError('invalid_url', 'URL pathname is too long');
  }
  return url;
}

/** The path and query to send. Only what HTTP cannot carry is encoded, since a signature covers the exact bytes. */
export function requestTarget(text: string, url: URL): string {
  const query = /^[^?#]*(\?[^#]*)/.exec(text.trim())?.[1] ?? '';
  const path = url.pathname.replace(/%(?![\da-f]{2})/gi, '%25');
  return path + query.replace(/[^!-~]+/g, (run) => encodeURIComponent(Buffer.from(run).toString()));
}

export function filenameInUrl(url: URL): string {
  return unescape(url.pathname.slice(url.pathname.lastIndexOf('/') + 1));
}

/** Safe to show: without the credentials and the query, where signatures travel. */
export function displayUrl(text: string): string {
  if (!URL.canParse(text)) return text.split('?')[0]!;
  const { protocol, host, pathname } = new URL(text);
  return `${protocol}//${host}${pathname}`;
}
