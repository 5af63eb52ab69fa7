import { ignore } from '../async/deadline.js';
import { toServiceError } from '../errors.js';
import { createLogger, type Logger, type LogSink } from '../logger.js';
import { Progress } from '../records/progress.js';
import type { Services } from '../services.js';
import { folderOf } from '../storage/blob-names.js';

/** What an operation needs to know when it runs as a job. */
export interface JobScope {
  /** The same for every attempt, and safe to show in a blob's name. */
  tag: string;
  attempt: number;
  onProgress(this: void, progress: number): void;
  /** Puts off a step that a retry could not undo until the job's result is safe. */
  afterwards(step: () => Promise<void>): void;
}

/** The services, as seen by one call. */
export interface Context extends Services {
  log: Logger;
  /** Added to every log entry of the call. */
  trace: { operation: string; requestId?: string };
  signal: AbortSignal;
  /** How long the call may last. Absent when no caller is waiting on a connection. */
  callMs?: number;
  job?: JobScope;
}

export function createContext(services: Services, operation: string, sink: LogSink, signal: AbortSignal): Context {
  const trace = { operation };
  return { ...services, trace, signal, log: createLogger(sink, services.config.logLevel, trace) };
}

/** Keeps the request's working files for another hour. While the store is down, cleanup cannot run either. */
export function noteActivity(ctx: Context, requestId: string): void {
  ctx.expiry.noteActivity(folderOf(requestId), ctx.now()).catch(ignore);
}

/** Runs an operation under the caller's `requestId`: names it in the log and ends its progress with 1 or an error. */
export async function asOperation<T>(
  ctx: Context,
  operation: string,
  requestId: string | undefined,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  Object.assign(ctx.trace, { operation, requestId });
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
