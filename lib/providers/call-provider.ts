import { type IncomingHttpHeaders, type IncomingMessage, request as httpRequest, STATUS_CODES } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { PROVIDER_LIMITS } from '../limits.js';
import type { RequestBody } from './multipart.js';
import { PROVIDER_USER_AGENT, type Endpoint } from './types.js';

/**
 * Why a provider gave no result. The message is always in our own words and there is no `cause`: a provider's reply, or
 * a network error's text, can hold a key, in part or in an encoding that no filter would know.
 */
export class ProviderFailure extends Error {
  constructor(
    message: string,
    readonly detail: {
      status?: number;
      /** The provider is well but has nothing for this request, so `error_count` is left alone. */
      declined?: boolean;
      refusedResponseFormat?: boolean;
      refusedLanguage?: boolean;
      /** How long the provider has asked to be left alone. */
      retryAfterMs?: number;
    } = {},
  ) {
    super(message);
  }
}

export interface Call {
  endpoint: Pick<Endpoint, 'url' | 'headers' | 'timeoutMs'>;
  /** With a body the call is a POST, without one a GET. */
  body?: RequestBody;
  maxReplyBytes: number;
  signal?: AbortSignal;
}

/** A bad parameter, or a file that is too large or unreadable: one user must not shut a provider off for everyone. */
const ABOUT_THE_REQUEST = [400, 413, 415, 422];
/** The statuses with which `Retry-After` promises that the same call will work later. */
const ASKS_TO_WAIT = [429, 503];

/** The deadline covers `read` as well. A redirect is a failure: following it would hand the keys to another address. */
export async function callProvider<T>(call: Call, read: (reply: AsyncIterable<Buffer>) => Promise<T>): Promise<T> {
  const { endpoint, body, signal } = call;
  signal?.throwIfAborted();
  const url = new URL(endpoint.url);
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    method: body ? 'POST' : 'GET',
    headers: { 'user-agent': PROVIDER_USER_AGENT, ...endpoint.headers, ...body?.headers },
    // Calls are long and few; a kept connection that the other side has closed would count as a failure.
    agent: false,
    signal,
  });
  let timedOut = false;
  const deadline = setTimeout(() => {
    timedOut = true;
    request.destroy();
  }, endpoint.timeoutMs);
  const upload = Readable.from(body?.bytes() ?? []).on('error', (error) => request.destroy(error));

  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      upload.pipe(request.on('response', resolve).on('error', reject));
    });
    const status = response.statusCode ?? 0;
    if (status >= 300) throw await refusal(status, response);
    const result = await read(capped(response, call.maxReplyBytes));
    // A reply with no stated length seems to end well when its connection is cut.
    if (timedOut || signal?.aborted) throw new Error('The reply was cut off');
    return result;
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof ProviderFailure) throw error;
    if (timedOut) throw new ProviderFailure(`did not answer within ${endpoint.timeoutMs / 1000} s`);
    throw new ProviderFailure(`failed in transfer (${(error as NodeJS.ErrnoException).code ?? 'unknown error'})`);
  } finally {
    clearTimeout(deadline);
    upload.destroy();
    request.destroy();
  }
}

export async function callForJson(call: Call): Promise<Record<string, unknown>> {
  return jsonObjectIn(await callProvider(call, text));
}

export function jsonObjectIn(source: string): Record<string, unknown> {
  const reply = parseJson(source);
  if (typeof reply !== 'object' || reply === null || Array.isArray(reply)) {
    throw new ProviderFailure('answered with something other than a JSON object');
  }
  return reply as Record<string, unknown>;
}

function parseJson(source: string): unknown {
  try {
    return JSON.parse(source);
  } catch {
    return undefined;
  }
}

async function refusal(status: number, response: IncomingMessage): Promise<ProviderFailure> {
  const mayExplain = status === 400 || status === 422;
  const explanation = mayExplain ? await text(capped(response, PROVIDER_LIMITS.smallReplyBytes)).catch(() => '') : '';
  const meaning = status < 400 ? 'a redirect, which is not followed' : (STATUS_CODES[status] ?? 'an unknown status');
  return new ProviderFailure(`answered ${status} (${meaning})`, {
    status,
    declined: ABOUT_THE_REQUEST.includes(status),
    refusedResponseFormat: /response_format|verbose_json/.test(explanation),
    refusedLanguage: /language/i.test(explanation),
    retryAfterMs: ASKS_TO_WAIT.includes(status) ? retryAfterMs(response.headers) : undefined,
  });
}

/** `Retry-After` holds seconds or a date. OpenAI and Azure add a finer header of their own. */
function retryAfterMs({
  'retry-after': after = '',
  'retry-after-ms': exact,
  date,
}: IncomingHttpHeaders): number | undefined {
  // A date is read against the provider's own clock, which may differ from ours.
  const untilDate = Date.parse(after) - (Date.parse(date ?? '') || Date.now());
  const ms = Number(exact) || (/^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : untilDate);
  return Number.isFinite(ms) ? Math.max(ms, PROVIDER_LIMITS.shortestRestMs) : undefined;
}

async function* capped(reply: AsyncIterable<Buffer>, maxBytes: number): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const bytes of reply) {
    total += bytes.length;
    if (total > maxBytes) throw new ProviderFailure(`answered with more than ${maxBytes / 1024 / 1024} MiB`);
    yield bytes;
  }
}
