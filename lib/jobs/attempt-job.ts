import { ignore } from '../async/deadline.js';
import { encodeJson } from '../async/json-pieces.js';
import type { JobScope } from '../call-scope.js';
import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { tieToSource } from '../files/attach.js';
import { discardBlobs, storeLoose } from '../files/loose-blobs.js';
import { LIFETIMES, TIMEOUTS } from '../limits.js';
import { isOver, type JobRecord } from '../records/job-records.js';
import { inputBlobOf, resultBlobOf, type JobParts, type NamedTask, type TaskOutcome } from './job-parts.js';

/** Runs a task by its name. The operations register themselves through this, so that jobs need not know them. */
export type TaskRunner = (task: NamedTask, call: { signal: AbortSignal; job: JobScope }) => Promise<TaskOutcome>;

const SYNC_INTERVAL_MS = 300;

export async function endJob(
  ctx: JobParts,
  job: JobRecord,
  ending: Partial<JobRecord>,
): Promise<JobRecord | undefined> {
  const ended = await ctx.jobs.advance(job.id, { ...ending, expiresAt: ctx.now() + LIFETIMES.jobMs });
  if ((job.input as { blobName?: string }).blobName === inputBlobOf(job.id))
    await discardBlobs(ctx, [inputBlobOf(job.id)]);
  return ended;
}

/** Passes the job's progress to its record, and a cancellation back from it, until the returned function is called. */
function keepInTouch(
  ctx: Pick<JobParts, 'jobs'>,
  id: string,
  progress: () => number,
  stop: AbortController,
): () => void {
  let isSyncing = false;
  const sync = async (): Promise<void> => {
    isSyncing = true;
    const latest = await ctx.jobs.advance(id, { progress: progress() }).finally(() => (isSyncing = false));
    if (!latest || isOver(latest)) stop.abort(new ServiceError('cancelled', 'The job was cancelled'));
  };
  const timer = setInterval(() => void (isSyncing || sync().catch(ignore)), SYNC_INTERVAL_MS);
  return () => clearInterval(timer);
}

/** Runs the task once and stores its result. */
export async function attemptJob(ctx: JobParts, job: JobRecord, runTask: TaskRunner, lost: AbortSignal): Promise<void> {
  const stop = new AbortController();
  const signal = AbortSignal.any([ctx.signal, lost, stop.signal]);
  const [finalSteps, sources]: [(() => Promise<void>)[], string[]] = [[], []];
  let progress = 0;
  const scope: JobScope = {
    tag: digest(job.id).slice(0, 12),
    attempt: job.attempts,
    onProgress: (value) => (progress = value),
    afterwards: (step) => finalSteps.push(step),
    madeFrom: (name) => sources.push(name),
  };
  const stopSyncing = keepInTouch(ctx, job.id, () => progress, stop);
  const tooLong = new ServiceError(
    'deadline_exceeded',
    `The job took more than ${TIMEOUTS.longCallMs / 60_000} minutes`,
  );
  const deadline = setTimeout(() => stop.abort(tooLong), TIMEOUTS.longCallMs);
  const [name, { contextId }] = [resultBlobOf(job.id), job];
  try {
    const outcome = await runTask(
      { operation: job.operation, input: job.input as NamedTask['input'] },
      { signal, job: scope },
    );
    const facts = { role: 'job', contextId, expiresAt: ctx.now() + LIFETIMES.jobMs + LIFETIMES.workingMs } as const;
    await storeLoose(
      { ...ctx, signal },
      { name, headers: { contentType: 'application/json' }, facts },
      encodeJson(outcome),
    );
    for (const source of sources) await tieToSource(ctx, source, [name], contextId);
  } finally {
    stopSyncing();
    clearTimeout(deadline);
  }
  const ended = await endJob(ctx, job, { state: 'succeeded', progress: 1, resultBlob: name });
  if (ended?.state !== 'succeeded') return discardBlobs(ctx, [name]);
  for (const step of finalSteps) await step();
}
