import { ignore } from '../async/deadline.js';
import type { CallScope } from '../call-scope.js';
import { toServiceError } from '../errors.js';
import { createLogger, type LogSink } from '../logger.js';
import { Progress } from '../records/progress.js';
import type { Services } from '../services.js';
import { folderOf } from '../storage/blob-names.js';

/** What every operation needs, beside the parts that do its work. */
export interface OperationScope extends CallScope, Pick<Services, 'state' | 'expiry' | 'now'> {
  /** Added to every log entry of the call. */
  trace: { operation: string; requestId?: string };
}

/** The services, as seen by one call. Hosts and routes pass it on; each operation names only the parts that it uses. */
export interface Context extends Services, OperationScope {}

export function createContext(services: Services, operation: string, sink: LogSink, signal: AbortSignal): Context {
  const trace = { operation };
  return { ...services, trace, signal, log: createLogger(sink, services.config.logLevel, trace) };
}

/** Keeps the request's working files for another hour. While the store is down, cleanup cannot run either. */
export function noteActivity(ctx: Pick<OperationScope, 'expiry' | 'now'>, requestId: string): void {
  ctx.expiry.noteActivity(folderOf(requestId), ctx.now()).catch(ignore);
}

/** Runs an operation for a caller: names it in the log, says whose work it is, and ends its progress with 1 or an error. */
export async function asOperation<T>(
  ctx: OperationScope,
  operation: string,
  { requestId, contextId }: { requestId?: string; contextId?: string },
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  Object.assign(ctx.trace, { operation, requestId });
  ctx.owner = contextId;
  const progress = new Progress(ctx.state, requestId, ctx.job?.onProgress);
  if (requestId !== undefined) noteActivity(ctx, requestId);
  try {
    const result = await work(progress);
    progress.finish();
    return result;
  } catch (error) {
    progress.fail(toServiceError(error).message);
    throw error;
  }
}
