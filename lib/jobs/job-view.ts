import { setTimeout as sleep } from 'node:timers/promises';
import { collectBytes, type Bytes } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { shortLink, type LinkStores } from '../files/links.js';
import { isOver, type JobRecord } from '../records/job-records.js';
import type { JobParts, TaskOutcome } from './job-parts.js';

export interface JobView
  extends Pick<JobRecord, 'id' | 'operation' | 'state' | 'progress' | 'attempts' | 'error'>, Partial<TaskOutcome> {
  createdAt: string;
  expiresAt: string;
}

type ViewParts = Pick<JobParts, 'jobs' | 'primary'> & LinkStores;

const WATCH_INTERVAL_MS = 250;
/** More than the longest list of audio chunks. A larger result is text, which has no link to renew and is not parsed. */
const PARSED_RESULT_BYTES = 4 * 2 ** 20;

export function jobNotFound(id: string): ServiceError {
  return new ServiceError('not_found', `Job ${id} not found; a job is kept for a day after it ends`);
}

/** The job without its result. */
export function statusOf({ id, operation, state, progress, attempts, error, ...job }: JobRecord): JobView {
  const [createdAt, expiresAt] = [new Date(job.createdAt).toISOString(), new Date(job.expiresAt).toISOString()];
  return { id, operation, state, progress, attempts, createdAt, expiresAt, error };
}

/** A result may be collected hours after its short-lived links were signed. */
async function renewShortLinks(ctx: LinkStores, value: unknown): Promise<void> {
  if (typeof value !== 'object' || value === null) return;
  const holder = value as { shortLivedUrl?: string };
  const name = holder.shortLivedUrl && ctx.links.nameIn(holder.shortLivedUrl);
  if (name) holder.shortLivedUrl = await shortLink(ctx, name);
  for (const inner of Object.values(value)) if (typeof inner === 'object') await renewShortLinks(ctx, inner);
}

/** The JSON of the status and of the stored outcome, made into one object. */
async function* spliced(ctx: ViewParts, status: JobView, name: string, size: number): Bytes {
  yield Buffer.from(`${JSON.stringify(status).slice(0, -1)},`);
  yield* ctx.primary.read(name, { start: 1, end: size - 1 });
}

async function viewOf(ctx: ViewParts, id: string, job: JobRecord | undefined): Promise<JobView | Bytes> {
  if (!job) throw jobNotFound(id);
  if (!job.resultBlob) return statusOf(job);
  const blob = await ctx.primary.stat(job.resultBlob);
  if (!blob)
    throw new ServiceError('not_found', `The result of job ${id} has been deleted, by itself or with its file`);
  if (blob.size > PARSED_RESULT_BYTES) return spliced(ctx, statusOf(job), blob.name, blob.size);
  const outcome = JSON.parse((await collectBytes(ctx.primary.read(blob.name))).toString()) as TaskOutcome;
  await renewShortLinks(ctx, outcome);
  return { ...statusOf(job), ...outcome };
}

/** A job with a large result comes as the bytes of its JSON. */
export async function getJob(ctx: ViewParts, id: string): Promise<JobView | Bytes> {
  return viewOf(ctx, id, await ctx.jobs.get(id));
}

/** The job as it is, then again at each change, until it ends. */
export async function* watchJob(
  ctx: ViewParts & Pick<JobParts, 'signal'>,
  id: string,
): AsyncGenerator<JobView | Bytes> {
  for (let seen = ''; ; await sleep(WATCH_INTERVAL_MS)) {
    ctx.signal.throwIfAborted();
    const job = await ctx.jobs.get(id);
    const current = JSON.stringify([job?.state, job?.progress, job?.attempts]);
    if (current !== seen) yield await viewOf(ctx, id, job);
    if (!job || isOver(job)) return;
    seen = current;
  }
}
