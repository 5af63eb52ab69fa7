import { ignore } from '../async/deadline.js';
import { digest } from '../digest.js';
import { hasCode, ServiceError, toServiceError } from '../errors.js';
import { UnreachableError } from '../http/download.js';
import { JOB_LIMITS, LIFETIMES, TIMEOUTS } from '../limits.js';
import { describeError } from '../logger.js';
import { isOver, type JobRecord } from '../records/job-records.js';
import { JOBS_FOLDER } from '../storage/blob-names.js';
import type { Context, JobScope } from '../operations/context.js';
import { describeBlob, discardBlobs, storeBlob } from '../files/store-blob.js';
import { jobInputBlob } from './manage-jobs.js';
import { runTask, type Task } from '../operations/tasks.js';

const SYNC_INTERVAL_MS = 300;

function isTransient(error: unknown): boolean {
  return error instanceof UnreachableError
    ? error.transient
    : hasCode(error, 'store_unavailable', 'busy', 'providers_failed');
}

async function endJob(ctx: Context, job: JobRecord, ending: Partial<JobRecord>): Promise<JobRecord | undefined> {
  const ended = await ctx.jobs.advance(job.id, { ...ending, expiresAt: ctx.now() + LIFETIMES.jobMs });
  if (job.operation === 'markdown') await discardBlobs(ctx, [jobInputBlob(job.id)]);
  return ended;
}

/** Runs the task, passing its progress to the job's record and a cancellation back from it. */
async function attempt(outer: Context, job: JobRecord, lost: AbortSignal): Promise<void> {
  const stop = new AbortController();
  const finalSteps: (() => Promise<void>)[] = [];
  let progress = 0;
  const scope: JobScope = {
    tag: digest(job.id).slice(0, 12),
    attempt: job.attempts,
    onProgress: (value) => (progress = value),
    afterwards: (step) => finalSteps.push(step),
  };
  const ctx = { ...outer, job: scope, signal: AbortSignal.any([outer.signal, lost, stop.signal]) };
  const sync = async (): Promise<void> => {
    const latest = await ctx.jobs.advance(job.id, { progress });
    if (!latest || isOver(latest)) stop.abort(new ServiceError('cancelled', 'The job was cancelled'));
  };
  const syncing = setInterval(() => void sync().catch(ignore), SYNC_INTERVAL_MS);
  const tooLong = new ServiceError(
    'deadline_exceeded',
    `The job took more than ${TIMEOUTS.longCallMs / 60_000} minutes`,
  );
  const deadline = setTimeout(() => stop.abort(tooLong), TIMEOUTS.longCallMs);
  const resultBlob = `${JOBS_FOLDER}/${job.id}-result.json`;
  try {
    const outcome = await runTask(ctx, { operation: job.operation, input: job.input } as Task);
    const facts = { role: 'job', expiresAt: ctx.now() + LIFETIMES.jobMs + LIFETIMES.workingMs } as const;
    await storeBlob(
      ctx,
      resultBlob,
      Buffer.from(JSON.stringify(outcome)),
      describeBlob(ctx, { contentType: 'application/json' }, facts),
    );
  } finally {
    clearInterval(syncing);
    clearTimeout(deadline);
  }
  const ended = await endJob(outer, job, { state: 'succeeded', progress: 1, resultBlob });
  if (ended?.state !== 'succeeded') return discardBlobs(outer, [resultBlob]);
  for (const step of finalSteps) await step();
}

async function runLocked(ctx: Context, id: string, lost: AbortSignal): Promise<void> {
  const waiting = await ctx.jobs.get(id);
  if (!waiting || isOver(waiting)) return;
  if (waiting.attempts >= JOB_LIMITS.attempts) {
    const error = {
      code: 'internal',
      message: `The job's worker stopped without an answer ${waiting.attempts} times`,
    } as const;
    return void (await endJob(ctx, waiting, { state: 'failed', error }));
  }
  const job = await ctx.jobs.advance(id, { state: 'running', attempts: waiting.attempts + 1 });
  if (!job || isOver(job)) return;
  try {
    await attempt(ctx, job, lost);
  } catch (error) {
    const { code, message } = toServiceError(error);
    ctx.log.warn('A job attempt failed', {
      code,
      attempt: job.attempts,
      error: describeError(error, code === 'internal'),
    });
    if (lost.aborted) return ctx.queue.send(id, JOB_LIMITS.leaseMs);
    // A server that is stopping hands the job on, and that is no mark against it.
    const isHandedOn = ctx.signal.aborted;
    if (!isHandedOn && (!isTransient(error) || job.attempts >= JOB_LIMITS.attempts)) {
      return void (await endJob(ctx, job, { state: 'failed', error: { code, message } }));
    }
    await ctx.jobs.advance(id, { state: 'queued', attempts: isHandedOn ? waiting.attempts : job.attempts });
    await ctx.queue.send(id, isHandedOn ? 0 : JOB_LIMITS.firstRetryMs * 2 ** (job.attempts - 1));
  }
}

/**
 * Handles one queue message. When this returns the message is done with, as any retry has been queued anew; when it
 * throws, a store is down and the message must come back.
 */
export async function runJob(ctx: Context, id: string): Promise<void> {
  const ran = await ctx.locks.ifFree(['job', id], (lost) => runLocked(ctx, id, lost));
  // Another worker has it. In case that one dies, a message must remain.
  if (!ran) await ctx.queue.send(id, JOB_LIMITS.leaseMs);
}
