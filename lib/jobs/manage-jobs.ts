import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { collectBytes } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { JOB_LIMITS, LIFETIMES } from '../limits.js';
import { isOver, type JobRecord } from '../records/job-records.js';
import { JOBS_FOLDER } from '../storage/blob-names.js';
import type { Context } from '../operations/context.js';
import { headersFor } from '../files/file-names.js';
import { shortLink } from '../files/links.js';
import { bodyOf, type LocalFile } from '../files/local-file.js';
import { describeBlob, discardBlobs, storeBlob } from '../files/store-blob.js';
import type { MarkdownOptions } from '../operations/markdown.js';
import type { Task, TaskOutcome } from '../operations/tasks.js';

export interface JobView
  extends Pick<JobRecord, 'id' | 'operation' | 'state' | 'progress' | 'attempts' | 'error'>, Partial<TaskOutcome> {
  createdAt: string;
  expiresAt: string;
}

const WATCH_INTERVAL_MS = 250;

export function jobInputBlob(id: string): string {
  return `${JOBS_FOLDER}/${id}-input`;
}

/** A result may be collected hours after its short-lived links were signed. */
async function renewShortLinks(ctx: Context, value: unknown): Promise<void> {
  if (typeof value !== 'object' || value === null) return;
  const holder = value as { shortLivedUrl?: string };
  const name = holder.shortLivedUrl && ctx.links.nameIn(holder.shortLivedUrl);
  if (name) holder.shortLivedUrl = await shortLink(ctx, name);
  for (const inner of Object.values(value)) if (typeof inner === 'object') await renewShortLinks(ctx, inner);
}

async function viewOf(ctx: Context, id: string, job: JobRecord | undefined): Promise<JobView> {
  if (!job) throw new ServiceError('not_found', `Job ${id} not found; a job is kept for a day after it ends`);
  const { operation, state, progress, attempts, error, resultBlob } = job;
  const outcome =
    resultBlob && (JSON.parse((await collectBytes(ctx.primary.read(resultBlob))).toString()) as TaskOutcome);
  await renewShortLinks(ctx, outcome);
  const [createdAt, expiresAt] = [new Date(job.createdAt).toISOString(), new Date(job.expiresAt).toISOString()];
  return { id, operation, state, progress, attempts, createdAt, expiresAt, error, ...outcome };
}

export async function submitJob(ctx: Context, { operation, input }: Task, id: string = randomUUID()): Promise<JobView> {
  Object.assign(ctx.trace, { operation: 'submitJob', requestId: 'requestId' in input ? input.requestId : undefined });
  if ((await ctx.queue.length()) >= JOB_LIMITS.queued)
    throw new ServiceError('busy', 'Too many jobs are waiting; try again later');
  const times = { createdAt: ctx.now(), expiresAt: ctx.now() + LIFETIMES.jobMs };
  const job: JobRecord = { id, operation, input, state: 'queued', progress: 0, attempts: 0, ...times };
  await ctx.jobs.create(job);
  await ctx.queue.send(id, 0);
  return viewOf(ctx, id, job);
}

/** Any instance may run the job, so the posted file goes to storage first. */
export async function submitFileJob(ctx: Context, file: LocalFile, options: MarkdownOptions): Promise<JobView> {
  const id = randomUUID();
  const blobName = jobInputBlob(id);
  const { type, filename } = file;
  await storeBlob(
    ctx,
    blobName,
    bodyOf(file),
    describeBlob(ctx, headersFor(type, filename), { role: 'job', filename }),
  );
  try {
    return await submitJob(ctx, { operation: 'markdown', input: { ...options, blobName } }, id);
  } catch (error) {
    await discardBlobs(ctx, [blobName], error);
    throw error;
  }
}

export async function getJob(ctx: Context, id: string): Promise<JobView> {
  return viewOf(ctx, id, await ctx.jobs.get(id));
}

/** The worker notices within a second and stops. A job that has already ended stays as it is. */
export async function cancelJob(ctx: Context, id: string): Promise<JobView> {
  const job = await ctx.jobs.advance(id, { state: 'cancelled' });
  if (job?.operation === 'markdown') await discardBlobs(ctx, [jobInputBlob(id)]);
  return viewOf(ctx, id, job);
}

/** The job as it is, then again at each change, until it ends. */
export async function* watchJob(ctx: Context, id: string): AsyncGenerator<JobView> {
  for (let seen = ''; ; await sleep(WATCH_INTERVAL_MS)) {
    ctx.signal.throwIfAborted();
    const job = await ctx.jobs.get(id);
    const current = JSON.stringify([job?.state, job?.progress, job?.attempts]);
    if (current !== seen) yield await viewOf(ctx, id, job);
    if (!job || isOver(job)) return;
    seen = current;
  }
}
