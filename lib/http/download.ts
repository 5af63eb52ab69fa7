import { lookup } from 'node:dns';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { parse as parseDisposition } from 'content-disposition';
import { limitBytes, tooLarge, withIdleLimit, type Bytes } from '../async/byte-streams.js';
import { ignore, withDeadline } from '../async/deadline.js';
import { messageOf, ServiceError } from '../errors.js';
import { REQUEST_LIMITS, TIMEOUTS } from '../limits.js';
import { version } from '../version.js';
import { isAllowedHost, isPublicAddress } from './address-rule.js';
import { filenameInUrl, INACCESSIBLE_URL, requestTarget } from './source-url.js';

export interface Download {
  bytes: Bytes;
  filename: string;
  contentType?: string;
}

export interface DownloadRules {
  allowHosts: readonly string[];
  maxBytes: number;
  signal: AbortSignal;
  idleMs?: number;
  resolveName?: typeof lookup;
}

export class UnreachableError extends ServiceError {
  constructor(
    reason: string,
    /** The same request may well succeed later. */
    readonly transient = false,
  ) {
    super('url_unreachable', `${INACCESSIBLE_URL}: ${reason}`);
  }
}

const DECODERS: Record<string, () => Transform> = {
  gzip: createUnzip,
  'x-gzip': createUnzip,
  deflate: createUnzip,
  br: createBrotliDecompress,
};

function refusal(url: URL): ServiceError {
  const reason = `${url.hostname} is a private address (FETCH_ALLOW_HOSTS can allow it)`;
  return new ServiceError('url_forbidden', `${INACCESSIBLE_URL}: ${reason}`);
}

/** The socket connects to what this returns, so a name cannot resolve one way for the check and another for use. */
function guardedLookup(url: URL, resolveName: typeof lookup): LookupFunction {
  return (hostname, options, callback) =>
    resolveName(hostname, { ...options, all: true }, (error, addresses) => {
      const first = addresses?.[0];
      if (error || !first) return callback(error ?? new Error('the host has no address'), '');
      if (!addresses.every(({ address }) => isPublicAddress(address))) return callback(refusal(url), '');
      return options.all ? callback(null, addresses) : callback(null, first.address, first.family);
    });
}

function explain(error: unknown, { signal }: DownloadRules): Error {
  if (signal.aborted) return signal.reason as Error;
  if (error instanceof ServiceError) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  if (code === 'ENOTFOUND') return new UnreachableError('the host name is unknown');
  if (code === 'ECONNREFUSED') return new UnreachableError('the connection was refused', true);
  if (code === 'ECONNRESET') return new UnreachableError('the connection was cut before the file ended', true);
  return new UnreachableError(messageOf(error) || code, /^E(AI_AGAIN|TIMEDOUT|PIPE|HOSTUNREACH)/.test(code));
}

async function get(text: string, url: URL, rules: DownloadRules, silence: () => Error): Promise<IncomingMessage> {
  const isAllowed = isAllowedHost(url, rules.allowHosts);
  const literal = url.hostname.replace(/^\[|\]$/g, '');
  if (!isAllowed && isIP(literal) && !isPublicAddress(literal)) throw refusal(url);
  const { resolveName = lookup, idleMs = TIMEOUTS.idleMs } = rules;
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    path: requestTarget(text, url),
    headers: { 'user-agent': `cortex-file-handler/${version}`, accept: '*/*', 'accept-encoding': 'identity' },
    lookup: isAllowed ? resolveName : guardedLookup(url, resolveName),
    // A pooled socket would skip the lookup, and with it the check.
    agent: false,
    signal: rules.signal,
  });
  const response = new Promise<IncomingMessage>((resolve, reject) =>
    request.on('response', resolve).on('error', reject).end(),
  );
  try {
    return (await withDeadline(response, idleMs, silence)).on('error', ignore);
  } catch (error) {
    request.destroy();
    throw error;
  }
}

/** Node reads headers as Latin-1, while servers that send more than ASCII nearly always mean UTF-8. */
function asUtf8(header: string): string {
  const text = Buffer.from(header, 'latin1').toString();
  return /[\u0100-\uffff]/.test(header) || text.includes('\ufffd') ? header : text;
}

async function follow(first: string, rules: DownloadRules, silence: () => Error): Promise<[IncomingMessage, URL]> {
  let [text, url] = [first, new URL(first)];
  for (let redirects = 0; ; redirects++) {
    const response = await get(text, url, rules, silence);
    const { statusCode: status = 0, headers } = response;
    if (status >= 200 && status < 300 && status !== 206) return [response, url];
    response.destroy();
    if (![301, 302, 303, 307, 308].includes(status) || !headers.location) {
      throw new UnreachableError(`the server answered ${status}`, status >= 500 || status === 408 || status === 429);
    }
    if (redirects === REQUEST_LIMITS.redirects) throw new UnreachableError(`more than ${redirects} redirects`);
    text = asUtf8(headers.location);
    url = new URL(text, url);
    if (!/^https?:$/.test(url.protocol)) throw new UnreachableError('it redirects to something other than HTTP');
  }
}

/** Downloads an http or https URL, refusing private addresses at every step. The connection ends with `use`. */
export async function withDownload<T>(
  text: string,
  rules: DownloadRules,
  use: (download: Download) => Promise<T>,
): Promise<T> {
  const { idleMs = TIMEOUTS.idleMs, maxBytes } = rules;
  const silence = (): Error => new UnreachableError(`the server sent nothing for ${idleMs / 1000} s`, true);
  const [response, url] = await follow(text, rules, silence).catch((error: unknown) => {
    throw explain(error, rules);
  });
  const { headers } = response;
  async function* bytes(): Bytes {
    try {
      const decoder = DECODERS[headers['content-encoding']?.toLowerCase() ?? ''];
      const body = decoder ? pipeline(response, decoder(), ignore) : response;
      yield* limitBytes(withIdleLimit(body, idleMs, silence), maxBytes, 'The download');
    } catch (error) {
      throw explain(error, rules);
    }
  }
  try {
    if (Number(headers['content-length']) > maxBytes) throw tooLarge('The download', maxBytes);
    const named = parseDisposition(headers['content-disposition'] ?? '').parameters.filename;
    const filename = named ? asUtf8(named) : filenameInUrl(url) || url.hostname;
    return await use({ bytes: bytes(), filename, contentType: headers['content-type'] });
  } finally {
    response.destroy();
  }
}
