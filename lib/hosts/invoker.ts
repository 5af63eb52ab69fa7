import { ignore, withDeadline } from '../async/deadline.js';
import { ServiceError, toServiceError } from '../errors.js';
import { errorReply } from '../http/replies.js';
import { RequestBody } from '../http/request-body.js';
import { REQUEST_LIMITS } from '../limits.js';
import { describeError, type LogSink } from '../logger.js';
import { createContext, type Context } from '../operations/context.js';
import type { Services } from '../services.js';
import type { CallLimit, HttpFunction } from './http-function.js';
import { matchRoute } from './route-match.js';

export interface Invocation {
  request: Request;
  /** Given apart, because a standard `Request` cannot hold the body of a GET. */
  body: ReadableStream<Uint8Array> | null;
  logSink: LogSink;
  /** Aborts when the caller hangs up, which stops the call's work. Azure gives no such signal. */
  disconnected?: AbortSignal;
}

/** A caller's own mistake is logged by its code alone, since its message may quote a hash or a URL. */
export function logFailure(ctx: Context, error: ServiceError): void {
  if (error.code === 'internal') ctx.log.error('Unexpected error', { error: describeError(error.cause, true) });
  else if (error.status >= 500) ctx.log.warn('Failed', { code: error.code, error: describeError(error) });
}

/** What both hosts do around a handler: limit the load and the time, turn every error into a reply, and log. */
export class Invoker {
  private readonly running = new Set<Promise<unknown>>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly services: Services,
    private readonly limit: CallLimit,
  ) {}

  /** Never throws: under Azure, a handler that throws leaves its caller hanging. */
  async invoke(fn: HttpFunction, { request, body: stream, logSink, disconnected }: Invocation): Promise<Response> {
    const startedAt = performance.now();
    const stop = new AbortController();
    disconnected?.addEventListener('abort', () => stop.abort(disconnected.reason));
    const ctx = createContext(this.services, fn.name, logSink, stop.signal);
    ctx.callMs = this.limit.ms;
    const body = new RequestBody(stream, request.headers);
    let response: Response;
    let code: string | undefined;
    try {
      if (this.running.size >= REQUEST_LIMITS.concurrentRequests) {
        throw new ServiceError('busy', 'The service is busy; try again shortly');
      }
      const url = new URL(request.url);
      const path = matchRoute(fn.route, url.pathname) ?? {};
      const handled = fn.handler({ ctx, request, url, body, path, limit: this.limit, stopping: this.stopping.signal });
      this.track(handled);
      response = await withDeadline(handled, this.limit.ms, () => {
        const error = this.limit.error();
        stop.abort(error);
        return error;
      });
    } catch (thrown) {
      const error = toServiceError(thrown);
      logFailure(ctx, error);
      response = errorReply(error, fn.errorStyle);
      code = error.code;
    }
    body.discardRest();
    const durationMs = Math.round(performance.now() - startedAt);
    ctx.log.info('Answered', { method: request.method, status: response.status, code, durationMs });
    return response;
  }

  /** Ends the replies that only wait for something to happen. */
  stop(): void {
    this.stopping.abort(new ServiceError('busy', 'The service is shutting down; open the stream again'));
  }

  /** Resolves when every handler has ended, also those whose caller has gone. */
  async idle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  private track(work: Promise<unknown>): void {
    const settled: Promise<unknown> = work.catch(ignore).then(() => this.running.delete(settled));
    this.running.add(settled);
  }
}

/** Runs a timer or queue function with the same logging as a request. A failure is rethrown without its cause. */
export async function runInBackground<T>(ctx: Context, work: (ctx: Context) => Promise<T>): Promise<T> {
  const startedAt = performance.now();
  try {
    const result = await work(ctx);
    ctx.log.info('Finished', { result, durationMs: Math.round(performance.now() - startedAt) });
    return result;
  } catch (thrown) {
    const error = toServiceError(thrown);
    logFailure(ctx, error);
    throw new ServiceError(error.code, error.message);
  }
}
