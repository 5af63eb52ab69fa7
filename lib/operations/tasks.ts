import type { RecordId } from '../records/record-keys.js';
import type { BucketId } from '../buckets/bucket-entries.js';
import { prepareBucket } from '../buckets/read-bucket.js';
import type { Context } from './context.js';
import { fetchRemote, type FetchRequest } from './fetch-remote.js';
import { completeRecord } from '../files/complete-record.js';
import { toMarkdown, type MarkdownRequest } from './markdown.js';
import { processUri, type ProcessRequest } from './process.js';

/** Work that a caller may wait for or leave to a job. Plain data, so that it can be stored. */
export type Task =
  | { operation: 'process'; input: ProcessRequest }
  | { operation: 'fetch'; input: FetchRequest }
  | { operation: 'markdown'; input: MarkdownRequest }
  // The rest finish what a call had no time for.
  | { operation: 'completeRecord'; input: RecordId }
  | { operation: 'prepareBucket'; input: BucketId };

export interface TaskOutcome {
  /** The body of the direct call's reply. */
  result: unknown;
  reader?: string;
  warnings?: string[];
}

export async function runTask(ctx: Context, task: Task): Promise<TaskOutcome> {
  switch (task.operation) {
    case 'process':
      return processUri(ctx, task.input);
    case 'fetch':
      return { result: await fetchRemote(ctx, task.input) };
    case 'markdown':
      return { result: await toMarkdown(ctx, task.input) };
    case 'completeRecord':
      return { result: (await completeRecord(ctx, task.input, new Set())) !== undefined };
    case 'prepareBucket':
      return { result: await prepareBucket(ctx, task.input) };
  }
}
