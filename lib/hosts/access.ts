import { isIP } from 'node:net';
import type { Config } from '../config.js';
import { isSameSecret } from '../digest.js';
import { ServiceError } from '../errors.js';

const EXPOSED_HEADERS =
  'Location, Retry-After, X-Error-Code, X-Reader, X-Warnings, X-Text-Cut, Content-Range, Content-Disposition';

export function isLoopback(hostname: string): boolean {
  const bare = hostname.replace(/^\[|\]$/g, '').toLowerCase();
  return bare === 'localhost' || bare === '::1' || (isIP(bare) === 4 && bare.startsWith('127.'));
}

function isListedOrigin({ corsOrigins }: Config, origin: string | null): origin is string {
  return origin !== null && (corsOrigins.includes(origin) || corsOrigins.includes('*'));
}

/** With no key, the only thing between a web page and the files is the browser telling us where a request is from. */
function mustNotComeFromAnotherSite(config: Config, request: Request, url: URL): void {
  const publicUrl = config.publicUrl === undefined ? undefined : new URL(config.publicUrl);
  // A page can point its own host name at 127.0.0.1, and would then pass for the same origin.
  if (!isLoopback(url.hostname) && url.host !== publicUrl?.host) {
    throw new ServiceError('forbidden', 'Without API_KEY the service only answers to localhost and to PUBLIC_URL');
  }
  const origin = request.headers.get('origin');
  if (isListedOrigin(config, origin)) return;
  const isOtherOrigin = origin !== null && origin !== url.origin && origin !== publicUrl?.origin;
  // A link or an image carries no Origin header.
  if (isOtherOrigin || /^(cross|same)-site$/.test(request.headers.get('sec-fetch-site') ?? '')) {
    throw new ServiceError(
      'forbidden',
      'A page from another origin may not use this service; CORS_ORIGINS can allow it',
    );
  }
}

/** MCP asks its servers to check the origin of every call, also one with a key. `*` in CORS_ORIGINS does not lift that. */
export function mustNotComeFromAnotherPage({ corsOrigins, publicUrl }: Config, request: Request, url: URL): void {
  const origin = request.headers.get('origin');
  const allowed = [url.origin, publicUrl && new URL(publicUrl).origin, ...corsOrigins.filter((entry) => entry !== '*')];
  if (origin === null || allowed.includes(origin)) return;
  throw new ServiceError(
    'forbidden',
    'A page from another origin may not use this route, unless CORS_ORIGINS names it',
  );
}

/**
 * As in Azure, x-functions-key wins over `code`. A bearer token is tried as well, not instead: a proxy may fill that
 * header with a token of its own, and a URL that g4f's route is asked to read may have a `code` of its own.
 */
function keysIn({ headers }: Request, url: URL): string[] {
  const bearer = /^Bearer +(.+)$/i.exec(headers.get('authorization') ?? '')?.[1];
  return [headers.get('x-functions-key') ?? url.searchParams.get('code') ?? '', bearer ?? ''];
}

/** Does for the standalone server what the function key does on Azure. */
export function mustHaveAccess(config: Config, request: Request, url: URL): void {
  const { apiKey } = config;
  if (apiKey === undefined) return mustNotComeFromAnotherSite(config, request, url);
  if (keysIn(request, url).some((key) => isSameSecret(key, apiKey))) return;
  throw new ServiceError(
    'unauthorized',
    'A valid key is needed, in the header x-functions-key or the parameter code, or as Authorization: Bearer',
  );
}

export function corsHeaders(config: Config, request: Request): Record<string, string> {
  const origin = request.headers.get('origin');
  if (!isListedOrigin(config, origin)) return config.corsOrigins.length > 0 ? { vary: 'Origin' } : {};
  const allowed = { vary: 'Origin', 'access-control-allow-origin': origin };
  if (request.method !== 'OPTIONS') return { ...allowed, 'access-control-expose-headers': EXPOSED_HEADERS };
  return {
    ...allowed,
    'access-control-allow-methods': 'GET, HEAD, POST, PUT, DELETE',
    'access-control-allow-headers': request.headers.get('access-control-request-headers') ?? '',
    'access-control-max-age': '600',
  };
}
