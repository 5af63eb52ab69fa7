import { encodeJson } from '../async/json-pieces.js';
import { ServiceError, toServiceError } from '../errors.js';
import { baseHeaders, errorBody } from '../http/replies.js';
import { TIMEOUTS } from '../limits.js';
import type { Context } from '../operations/context.js';
import type { Call } from './http-function.js';
import { logFailure } from './invoker.js';

type Producer<T> = (ctx: Context) => AsyncIterable<T>;

interface Framing {
  contentType: string;
  /** Sent at once and whenever the stream is quiet. */
  heartbeat?: string;
  /** The status has long been sent, so an error becomes the last piece. */
  describe(error: ServiceError): string;
}

/** A stream outlives its handler, and under Azure its caller too, so it has a deadline of its own. */
function streamReply(
  call: Call,
  produce: Producer<string | Uint8Array>,
  { contentType, heartbeat, ...framing }: Framing,
): Response {
  const stop = new AbortController();
  const ctx = { ...call.ctx, signal: stop.signal };
  const seconds = call.limit.ms / 1000;
  const tooLong = new ServiceError('deadline_exceeded', `A stream lasts ${seconds} s at most; open it again to go on`);
  const deadline = setTimeout(() => stop.abort(tooLong), call.limit.ms).unref();
  let beating: NodeJS.Timeout | undefined;

  async function* pieces(): AsyncGenerator<string | Uint8Array> {
    try {
      yield* produce(ctx);
    } catch (thrown) {
      const error = toServiceError(thrown);
      logFailure(ctx, error);
      yield framing.describe(error);
    }
  }
  const source = pieces();
  const end = (): void => {
    clearTimeout(deadline);
    clearInterval(beating);
  };
  let cancelled = false;
  let isMidEvent = false;
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      if (!heartbeat) return;
      const beat = (): void => void (isMidEvent || controller.enqueue(Buffer.from(heartbeat)));
      beat();
      beating = setInterval(beat, TIMEOUTS.heartbeatMs).unref();
    },
    async pull(controller) {
      const next = await source.next();
      if (cancelled) return;
      // A large event goes out as several pieces of bytes, and a heartbeat must not land between them.
      isMidEvent = !next.done && typeof next.value !== 'string';
      if (!next.done) return controller.enqueue(Buffer.from(next.value));
      end();
      controller.close();
    },
    async cancel() {
      cancelled = true;
      end();
      stop.abort(new ServiceError('cancelled', 'The caller closed the stream'));
      await source.return(undefined);
    },
  });
  // The second header stops nginx from holding the stream back.
  return new Response(body, { headers: { ...baseHeaders(contentType), 'x-accel-buffering': 'no' } });
}

export function textStreamReply(call: Call, produce: Producer<Uint8Array>): Response {
  const describe = (error: ServiceError): string => `[The text ends early: ${error.message}]\n`;
  return streamReply(call, produce, { contentType: 'text/plain; charset=utf-8', describe });
}

export function eventStreamReply(call: Call, produce: Producer<unknown>): Response {
  const frame = (event: unknown): string => `data: ${JSON.stringify(event)}\n\n`;
  async function* frames(ctx: Context): AsyncIterable<string | Uint8Array> {
    for await (const event of produce(ctx)) {
      const json = encodeJson(event);
      if (Buffer.isBuffer(json)) {
        yield `data: ${json.toString()}\n\n`;
        continue;
      }
      yield Buffer.from('data: ');
      yield* json;
      yield '\n\n';
    }
  }
  return streamReply(call, frames, {
    contentType: 'text/event-stream',
    heartbeat: ':\n\n',
    describe: (error) => frame(errorBody(error)),
  });
}
