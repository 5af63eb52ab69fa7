import { randomUUID } from 'node:crypto';
import { inParallel } from '../async/in-parallel.js';
import { ServiceError } from '../errors.js';
import { headersFor } from '../files/file-names.js';
import { bodyOf, type LocalFile } from '../files/local-file.js';
import { discardBlobs, removeLoose, storeLoose } from '../files/loose-blobs.js';
import { JOB_LIMITS, LIFETIMES } from '../limits.js';
import type { JobRecord } from '../records/job-records.js';
import { inputBlobOf, type JobParts, type NamedTask } from './job-parts.js';
import { jobNotFound, statusOf, type JobView } from './job-view.js';

async function mustHaveRoomToQueue(
  ctx: Pick<JobParts, 'jobs' | 'queue'>,
  contextId: string | undefined,
): Promise<void> {
  const [all, own] = await Promise.all([
    ctx.queue.length(),
    contextId === undefined ? 0 : ctx.jobs.countOpen(contextId),
  ]);
  if (own >= JOB_LIMITS.queuedPerContext)
    throw new ServiceError('busy', `This context already has ${own} jobs waiting; try again when some have ended`);
  if (all >= JOB_LIMITS.queued) throw new ServiceError('busy', 'Too many jobs are waiting; try again later');
}

export async function submitJob(
  ctx: Pick<JobParts, 'jobs' | 'queue' | 'now'>,
  { operation, input }: NamedTask,
  id: string = randomUUID(),
): Promise<JobView> {
  const { contextId } = input;
  await mustHaveRoomToQueue(ctx, contextId);
  const times = { createdAt: ctx.now(), expiresAt: ctx.now() + LIFETIMES.jobMs };
  const job: JobRecord = { id, operation, input, contextId, state: 'queued', progress: 0, attempts: 0, ...times };
  await ctx.jobs.create(job);
  try {
    await ctx.queue.send(id, 0);
  } catch (error) {
    // A job that never runs must not take up its context's share for a day.
    await ctx.jobs.advance(id, { state: 'cancelled' });
    throw error;
  }
  return statusOf(job);
}

/** Any instance may run the job, so the posted file goes to storage first. The task finds it under `blobName`. */
export async function submitWithFile(
  ctx: JobParts,
  file: LocalFile,
  { operation, input }: NamedTask,
): Promise<JobView> {
  const id = randomUUID();
  const [name, { type, filename }, { contextId }] = [inputBlobOf(id), file, input];
  await storeLoose(
    ctx,
    { name, headers: headersFor(type, filename), facts: { role: 'job', filename, contextId } },
    bodyOf(file),
  );
  try {
    return await submitJob(ctx, { operation, input: Object.assign({ blobName: name }, input) }, id);
  } catch (error) {
    await discardBlobs(ctx, [name], error);
    throw error;
  }
}

/** A job that is still open is cancelled, and its worker stops within a second. One that has ended loses its result. */
export async function deleteJob(ctx: JobParts, id: string): Promise<JobView> {
  const job = await ctx.jobs.advance(id, { state: 'cancelled' });
  if (!job) throw jobNotFound(id);
  for (const name of [inputBlobOf(id), job.resultBlob]) {
    const blob = name && (await ctx.primary.stat(name));
    if (blob) await removeLoose(ctx, blob);
  }
  return statusOf(job);
}

export async function cancelJobsOf(ctx: Pick<JobParts, 'jobs'>, contextId: string): Promise<void> {
  await inParallel(await ctx.jobs.openJobsOf(contextId), (id) => ctx.jobs.advance(id, { state: 'cancelled' }));
}
