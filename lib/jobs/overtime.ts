import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { describeError } from '../logger.js';
import { isOver } from '../records/job-records.js';
import type { Context } from '../operations/context.js';
import { submitJob } from './manage-jobs.js';
import type { Task } from '../operations/tasks.js';

/** Work that a caller should not be kept waiting for has used up its share of the call. */
export class Overtime extends ServiceError {
  constructor() {
    super('busy', 'It is taking long, and is being finished in the background; ask again later');
  }
}

/** Leaves the rest of a call for storing and replying. */
const LARGEST_SHARE = 0.75;

export interface Budget {
  /** Its signal aborts with `Overtime` when the time is up. */
  ctx: Context;
  /** Stops the clock, and says whether the time ran out. */
  end(): boolean;
}

/** Bounds part of a call. Where no caller is waiting, there is no bound. */
export function startBudget(ctx: Context, ms = Infinity): Budget {
  if (ctx.callMs === undefined) return { ctx, end: () => false };
  const spent = new AbortController();
  const timer = setTimeout(() => spent.abort(new Overtime()), Math.min(ms, ctx.callMs * LARGEST_SHARE)).unref();
  const end = (): boolean => {
    clearTimeout(timer);
    return spent.signal.aborted;
  };
  return { ctx: { ...ctx, signal: AbortSignal.any([ctx.signal, spent.signal]) }, end };
}

export async function isBeingFinished(ctx: Context, task: Task): Promise<boolean> {
  const job = await ctx.jobs.get(digest(task));
  return job !== undefined && !isOver(job);
}

/** Queues the task unless it is already under way. If that fails, the next call that needs the work asks again. */
export async function finishLater(ctx: Context, task: Task): Promise<void> {
  try {
    if (!(await isBeingFinished(ctx, task))) await submitJob({ ...ctx, trace: { ...ctx.trace } }, task, digest(task));
  } catch (error) {
    ctx.log.warn('Slow work was not queued', { error: describeError(error) });
  }
}
