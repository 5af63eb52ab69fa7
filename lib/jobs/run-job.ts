import { hasCode, toServiceError } from '../errors.js';
import { UnreachableError } from '../http/download.js';
import { JOB_LIMITS } from '../limits.js';
import { describeError } from '../logger.js';
import { isOver, type JobRecord } from '../records/job-records.js';
import { attemptJob, endJob, type TaskRunner } from './attempt-job.js';
import type { JobParts } from './job-parts.js';

/** A job that has to wait is looked at again after this long for each job that waits with it: 40 looks a second. */
const WAIT_PER_JOB_MS = 25;
const LEAST_WAIT_MS = 200;

function isTransient(error: unknown): boolean {
  return error instanceof UnreachableError
    ? error.transient
    : hasCode(error, 'store_unavailable', 'storage_full', 'providers_failed');
}

async function runInTurn(ctx: JobParts, waiting: JobRecord, runTask: TaskRunner, lost: AbortSignal): Promise<void> {
  const { id } = waiting;
  if (waiting.attempts >= JOB_LIMITS.attempts) {
    const message = `The job's worker stopped without an answer ${waiting.attempts} times`;
    return void (await endJob(ctx, waiting, { state: 'failed', error: { code: 'internal', message } }));
  }
  const job = await ctx.jobs.advance(id, { state: 'running', attempts: waiting.attempts + 1 });
  if (!job || isOver(job)) return;
  try {
    await attemptJob(ctx, job, runTask, lost);
  } catch (error) {
    const { code, message } = toServiceError(error);
    ctx.log.warn('A job attempt failed', {
      code,
      attempt: job.attempts,
      error: describeError(error, code === 'internal'),
    });
    if (lost.aborted) return ctx.queue.send(id, JOB_LIMITS.leaseMs);
    // A server that is stopping hands the job on, and a busy one makes it wait. Neither is a mark against it.
    const isBlameless = ctx.signal.aborted || code === 'busy';
    if (!isBlameless && (!isTransient(error) || job.attempts >= JOB_LIMITS.attempts))
      return void (await endJob(ctx, job, { state: 'failed', error: { code, message } }));
    await ctx.jobs.advance(id, { state: 'queued', attempts: isBlameless ? waiting.attempts : job.attempts });
    await ctx.queue.send(id, ctx.signal.aborted ? 0 : JOB_LIMITS.firstRetryMs * 2 ** (job.attempts - 1));
  }
}

/** A context's share is a few locks. A job that finds them all taken goes back to the queue, behind other contexts' jobs. */
async function runWithinShare(ctx: JobParts, id: string, runTask: TaskRunner, lost: AbortSignal): Promise<void> {
  const job = await ctx.jobs.get(id);
  if (!job || isOver(job)) return;
  const { contextId } = job;
  const share = contextId === undefined ? JOB_LIMITS.runningWithoutContext : JOB_LIMITS.runningPerContext;
  for (let place = 0; place < share; place++) {
    if (await ctx.locks.ifFree(['job-place', contextId, place], () => runInTurn(ctx, job, runTask, lost))) return;
  }
  const waiting = await (contextId === undefined ? ctx.queue.length() : ctx.jobs.countOpen(contextId));
  await ctx.queue.send(id, LEAST_WAIT_MS + Math.random() * 2 * waiting * WAIT_PER_JOB_MS);
}

/**
 * Handles one queue message. When this returns the message is done with, as any retry has been queued anew; when it
 * throws, a store is down and the message must come back.
 */
export async function runJob(ctx: JobParts, id: string, runTask: TaskRunner): Promise<void> {
  const ran = await ctx.locks.ifFree(['job', id], (lost) => runWithinShare(ctx, id, runTask, lost));
  // Another worker has it. In case that one dies, a message must remain.
  if (!ran) await ctx.queue.send(id, JOB_LIMITS.leaseMs);
}
