import type { CallScope } from '../call-scope.js';
import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { describeError } from '../logger.js';
import { isOver } from '../records/job-records.js';
import type { JobParts, NamedTask } from './job-parts.js';
import { submitJob } from './manage-jobs.js';

/** Work that a caller should not be kept waiting for has used up its share of the call. */
export class Overtime extends ServiceError {
  constructor() {
    super('busy', 'It is taking long, and is being finished in the background; ask again later');
  }
}

/** Leaves the rest of a call for storing and replying. */
const LARGEST_SHARE = 0.75;

export interface Budget {
  /** Aborts with the call's own signal, or with `Overtime` when the time is up. */
  signal: AbortSignal;
  /** Stops the clock, and says whether the time ran out. */
  end(): boolean;
}

/** Bounds part of a call. Where no caller is waiting, there is no bound. */
export function startBudget({ signal, callMs }: Pick<CallScope, 'signal' | 'callMs'>, ms = Infinity): Budget {
  if (callMs === undefined) return { signal, end: () => false };
  const spent = new AbortController();
  const timer = setTimeout(() => spent.abort(new Overtime()), Math.min(ms, callMs * LARGEST_SHARE)).unref();
  const end = (): boolean => {
    clearTimeout(timer);
    return spent.signal.aborted;
  };
  return { signal: AbortSignal.any([signal, spent.signal]), end };
}

export async function isBeingFinished(ctx: Pick<JobParts, 'jobs'>, task: NamedTask): Promise<boolean> {
  const job = await ctx.jobs.get(digest(task));
  return job !== undefined && !isOver(job);
}

/** Queues the task unless it is already under way. If that fails, the next call that needs the work asks again. */
export async function finishLater(
  ctx: Pick<JobParts, 'jobs' | 'queue' | 'now' | 'log'>,
  task: NamedTask,
): Promise<void> {
  try {
    if (!(await isBeingFinished(ctx, task))) await submitJob(ctx, task, digest(task));
  } catch (error) {
    ctx.log.warn('Slow work was not queued', { error: describeError(error) });
  }
}
