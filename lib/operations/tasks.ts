import type { BucketId } from '../buckets/bucket-entries.js';
import { prepareBucket } from '../buckets/read-bucket.js';
import type { LocalFile } from '../files/local-file.js';
import { mirrorFile } from '../files/mirror-copies.js';
import type { JobParts, TaskOutcome } from '../jobs/job-parts.js';
import type { JobView } from '../jobs/job-view.js';
import { submitJob, submitWithFile } from '../jobs/manage-jobs.js';
import { runJob } from '../jobs/run-job.js';
import type { RecordId } from '../records/record-keys.js';
import { completeRecord } from './complete-file.js';
import type { Context, OperationScope } from './context.js';
import { fetchRemote, type FetchRequest } from './fetch-remote.js';
import { toMarkdown, type MarkdownOptions, type MarkdownRequest } from './markdown.js';
import { processUri, type ProcessRequest } from './process.js';

/** Everything that can run as a job. The names are stored with queued jobs, so they must not change. */
export type Task =
  | { operation: 'process'; input: ProcessRequest }
  | { operation: 'fetch'; input: FetchRequest }
  | { operation: 'markdown'; input: MarkdownRequest }
  // The rest finish what a call had no time for.
  | { operation: 'completeRecord'; input: RecordId }
  | { operation: 'mirrorFile'; input: { name: string; contextId?: string } }
  | { operation: 'prepareBucket'; input: BucketId };

export async function runTask(ctx: Context, task: Task): Promise<TaskOutcome> {
  ctx.owner = task.input.contextId;
  switch (task.operation) {
    case 'process':
      return processUri(ctx, task.input);
    case 'fetch':
      return { result: await fetchRemote(ctx, task.input) };
    case 'markdown':
      return { result: await toMarkdown(ctx, task.input) };
    case 'completeRecord':
      return { result: (await completeRecord(ctx, task.input, new Set())) !== undefined };
    case 'mirrorFile':
      return { result: await mirrorFile(ctx, task.input.name).then(() => true) };
    case 'prepareBucket':
      return { result: await prepareBucket(ctx, task.input) };
  }
}

export function runQueuedJob(outer: Context, id: string): Promise<void> {
  const ctx = { ...outer, ...outer.patientStores(outer.signal) };
  return runJob(ctx, id, (task, call) => runTask({ ...ctx, ...call }, task as Task));
}

export function submitTask(ctx: OperationScope & JobParts, task: Task): Promise<JobView> {
  Object.assign(ctx.trace, {
    operation: 'submitJob',
    requestId: 'requestId' in task.input ? task.input.requestId : undefined,
  });
  return submitJob(ctx, task);
}

export function submitFileJob(
  ctx: OperationScope & JobParts,
  file: LocalFile,
  input: MarkdownOptions,
): Promise<JobView> {
  Object.assign(ctx.trace, { operation: 'submitJob', requestId: input.requestId });
  return submitWithFile(ctx, file, { operation: 'markdown', input });
}
