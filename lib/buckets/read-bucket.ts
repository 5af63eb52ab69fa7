import pLimit from 'p-limit';
import { inParallel } from '../async/in-parallel.js';
import { fenced } from '../documents/markdown/fence.js';
import { ServiceError, toServiceError } from '../errors.js';
import { BUCKET_LIMITS } from '../limits.js';
import { describeError } from '../logger.js';
import type { Context } from '../operations/context.js';
import { listWarnings } from '../operations/file-reply.js';
import { readStoredText } from '../text/stored-text.js';
import { finishLater, Overtime, startBudget } from '../jobs/overtime.js';
import type { Task } from '../operations/tasks.js';
import { listEntries, type BucketEntry, type BucketId } from './bucket-entries.js';
import { removeBucketBlob } from './change-bucket.js';
import { entryGone, prepareText } from './entry-text.js';

/** One entry's text, or why there is none. */
export interface BucketText {
  entry: BucketEntry;
  filename: string;
  text: string;
  warnings: string[];
  failure?: ServiceError;
}

/** `kept` takes the refined text where an earlier read made one. */
export type Refinement = 'off' | 'on' | 'kept';

/** A file's place in the stream. What went wrong follows its fence, where it cannot be mistaken for the text. */
export function renderText({ filename, text, warnings, failure }: Omit<BucketText, 'entry'>): string {
  const notes = failure
    ? [`could not be read: ${failure.message}`]
    : warnings.map((warning) => `has a warning: ${warning}`);
  const lines = notes.map((note) => `[${filename} ${note}]`.replace(/\s+/g, ' '));
  return `${[...(failure ? [] : [fenced(text, filename)]), ...lines].join('\n')}\n\n`;
}

/**
 * The texts in upload order. Files convert side by side and ahead of the reader, but only the one being handed over
 * is in memory. A file that fails is reported and the rest go on; only an outage or an abort ends the read.
 */
export async function* readTexts(
  outer: Context,
  id: BucketId,
  entries: BucketEntry[],
  refinement: Refinement,
): AsyncGenerator<BucketText> {
  const stop = new AbortController();
  const ctx = { ...outer, signal: AbortSignal.any([outer.signal, stop.signal]) };
  // A file that needs longer than a call may last would otherwise start again at every read, and block those after it.
  const budget = startBudget(ctx);
  const limit = pLimit(BUCKET_LIMITS.filesAtOnce);
  const prepare = async (entry: BucketEntry): Promise<string> => {
    ctx.signal.throwIfAborted();
    return prepareText(
      budget.ctx,
      id,
      entry,
      refinement === 'on' || (refinement === 'kept' && 'refined' in entry.blobs),
    );
  };
  const prepared = entries.map((entry) => limit(prepare, entry).catch(toServiceError));
  try {
    for (const [index, entry] of entries.entries()) {
      const outcome = await prepared[index]!;
      ctx.signal.throwIfAborted();
      const filename = entry.described.facts.filename ?? '';
      const stored = outcome instanceof ServiceError ? undefined : await readStoredText(ctx, outcome);
      if (stored) {
        yield { entry, filename, text: stored.text, warnings: stored.warnings };
        continue;
      }
      const failure = outcome instanceof ServiceError ? outcome : entryGone();
      if (failure instanceof Overtime) await finishLater(ctx, preparationOf(id));
      else if (failure.status === 503) throw failure;
      ctx.log.warn('A file in a bucket was not read', { code: failure.code, error: describeError(failure) });
      yield { entry, filename, text: '', warnings: [], failure };
    }
  } finally {
    budget.end();
    stop.abort(new ServiceError('cancelled', 'The bucket is no longer being read'));
    await Promise.all(prepared);
  }
}

function preparationOf({ bucketId, contextId }: BucketId): Task {
  return { operation: 'prepareBucket', input: { bucketId, contextId } };
}

/** Stores the texts that are still missing, and says how many files have one. */
export async function prepareBucket(ctx: Context, id: BucketId): Promise<number> {
  let count = 0;
  for await (const { failure } of readTexts(ctx, id, await listEntries(ctx, id), 'off')) if (!failure) count++;
  return count;
}

export type BucketEvent =
  | { action: 'download'; count: number }
  | { action: 'load' | 'refine'; size: number; file: string; warnings?: string[] }
  | { action: 'skip'; file: string; message: string; code: string }
  | { action: 'delete_files' }
  | { action: 'done'; size: number };

/** Reads a bucket to its end. A source is deleted only once its text has been read back, and has no warning. */
export async function* readBucket(
  ctx: Context,
  id: BucketId,
  entries: BucketEntry[],
  { refine, deleteFiles }: { refine: boolean; deleteFiles: boolean },
): AsyncGenerator<{ event: BucketEvent; text?: string }> {
  const spentSources: string[] = [];
  let [size, count] = [0, 0];
  for await (const item of readTexts(ctx, id, entries, refine ? 'on' : 'off')) {
    const { entry, filename: file, warnings, failure } = item;
    const text = renderText(item);
    size += Buffer.byteLength(text);
    if (failure) {
      yield { event: { action: 'skip', file, message: failure.message, code: failure.code }, text };
      continue;
    }
    const { source } = entry.blobs;
    if (source?.facts.role === 'bucket-url' && !entry.blobs.text)
      yield { event: { action: 'download', count: ++count } };
    if (source && warnings.length === 0) spentSources.push(source.name);
    yield { event: { action: refine ? 'refine' : 'load', size, file, warnings: listWarnings(warnings) }, text };
  }
  if (deleteFiles) {
    await inParallel(spentSources, (name) => removeBucketBlob(ctx, name));
    yield { event: { action: 'delete_files' } };
  }
  yield { event: { action: 'done', size } };
}
