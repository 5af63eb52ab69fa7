import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ignore } from '../async/deadline.js';
import { ServiceError } from '../errors.js';
import { DISCARD_MS } from '../http/request-body.js';

export function toRequest(incoming: IncomingMessage): Request {
  const { method, url = '/', headers } = incoming;
  try {
    if (!url.startsWith('/') || /[/?#@\\]/.test(headers.host ?? '')) throw new Error('not a host and a path');
    return new Request(`http://${headers.host ?? 'localhost'}${url}`, {
      method,
      headers: headers as Record<string, string>,
    });
  } catch {
    throw new ServiceError('invalid_url', 'The request line or its Host header is not valid');
  }
}

/** Reads only on demand, so memory stays flat, and a caller that asks first sends nothing to a route that refuses. */
export function toBody(incoming: IncomingMessage, outgoing: ServerResponse): ReadableStream<Uint8Array> | null {
  const { headers } = incoming;
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) return null;
  let chunks: AsyncIterator<Buffer, undefined> | undefined;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        if (!chunks && headers.expect) {
          // Lets a refusal that is already on its way go first.
          await new Promise(setImmediate);
          if (!outgoing.headersSent) outgoing.writeContinue();
        }
        const next = await (chunks ??= (incoming as AsyncIterable<Buffer, undefined>)[Symbol.asyncIterator]()).next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
    },
    { highWaterMark: 0 },
  );
}

/** Writes with backpressure. A caller that hangs up cancels the body, and a body that fails cuts the connection. */
export async function sendResponse(
  response: Response,
  outgoing: ServerResponse,
  headers: Record<string, string>,
  gone: AbortSignal,
): Promise<void> {
  outgoing.writeHead(response.status, { ...Object.fromEntries(response.headers), ...headers });
  const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
  const cancel = (): void => void reader?.cancel().catch(ignore);
  if (gone.aborted) cancel();
  outgoing.once('close', () => outgoing.writableEnded || cancel());
  if (!response.headers.has('content-length')) outgoing.flushHeaders();
  let unsent = Number(response.headers.get('content-length'));
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      // The last piece goes out with the end, which makes a small reply one system call.
      if ((unsent -= next.value.length) === 0) outgoing.end(next.value);
      else if (!outgoing.write(next.value)) await once(outgoing, 'drain', { signal: gone });
    }
    outgoing.end();
  } catch {
    outgoing.destroy();
  }
  const incoming = outgoing.req;
  if (!incoming.complete) setTimeout(() => incoming.complete || incoming.destroy(), DISCARD_MS).unref();
}
