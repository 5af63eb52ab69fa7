import { inParallel } from '../async/in-parallel.js';
import { Scheduler } from '../async/scheduler.js';
import { utf8Of } from '../async/text-pieces.js';
import { ServiceError, toServiceError } from '../errors.js';
import { removeLoose } from '../files/loose-blobs.js';
import { finishLater, Overtime, startBudget } from '../jobs/overtime.js';
import { BUCKET_LIMITS } from '../limits.js';
import { describeError } from '../logger.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { openStoredText } from '../text/stored-text.js';
import { listEntries, type BucketEntry, type BucketId, type BucketParts } from './bucket-entries.js';
import { entryGone, preparationOf, prepareText } from './entry-text.js';
import { collectText, renderText, type EntryText } from './render-text.js';

/** `kept` takes the refined text where an earlier read made one. */
export type Refinement = 'off' | 'on' | 'kept';

/**
 * The texts in upload order. Files convert side by side and ahead of the reader, but only the one being handed over
 * is in memory. A file that fails is reported and the rest go on; only an outage or an abort ends the read.
 */
export async function* readTexts(
  outer: BucketParts,
  id: BucketId,
  entries: BucketEntry[],
  refinement: Refinement,
): AsyncGenerator<EntryText & { entry: BucketEntry }> {
  const stop = new AbortController();
  const ctx = { ...outer, owner: id.contextId, signal: AbortSignal.any([outer.signal, stop.signal]) };
  // A file that needs longer than a call may last would otherwise start again at every read, and block those after it.
  const budget = startBudget(ctx);
  const turns = new Scheduler({ places: BUCKET_LIMITS.filesAtOnce });
  const prepare = async (entry: BucketEntry): Promise<string> => {
    ctx.signal.throwIfAborted();
    const isRefined = refinement === 'on' || (refinement === 'kept' && 'refined' in entry.blobs);
    return prepareText({ ...ctx, signal: budget.signal }, id, entry, isRefined);
  };
  const prepared = entries.map((entry) => turns.run({}, () => prepare(entry)).catch(toServiceError));
  try {
    for (const [index, entry] of entries.entries()) {
      const outcome = await prepared[index]!;
      ctx.signal.throwIfAborted();
      const filename = entry.described.facts.filename ?? '';
      const stored = outcome instanceof ServiceError ? undefined : await openStoredText(ctx, outcome);
      if (stored) {
        yield { entry, filename, ...(await collectText(stored.pieces)), warnings: stored.note.warnings };
        continue;
      }
      const failure = outcome instanceof ServiceError ? outcome : entryGone();
      if (failure instanceof Overtime) await finishLater(ctx, preparationOf(id));
      else if (failure.status === 503) throw failure;
      ctx.log.warn('A file in a bucket was not read', { code: failure.code, error: describeError(failure) });
      yield { entry, filename, pieces: [], fence: '', warnings: [], failure };
    }
  } finally {
    budget.end();
    stop.abort(new ServiceError('cancelled', 'The bucket is no longer being read'));
    await Promise.all(prepared);
  }
}

/** Stores the texts that are still missing, and says how many files have one. */
export async function prepareBucket(ctx: BucketParts, id: BucketId): Promise<number> {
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
  ctx: BucketParts,
  id: BucketId,
  entries: BucketEntry[],
  { refine, deleteFiles }: { refine: boolean; deleteFiles: boolean },
): AsyncGenerator<{ event?: BucketEvent; bytes?: Uint8Array }> {
  const spentSources: BlobInfo[] = [];
  let [size, count] = [0, 0];
  for await (const item of readTexts(ctx, id, entries, refine ? 'on' : 'off')) {
    const { entry, filename: file, warnings, failure } = item;
    for await (const bytes of utf8Of(renderText(item))) {
      size += bytes.length;
      yield { bytes };
    }
    if (failure) {
      yield { event: { action: 'skip', file, message: failure.message, code: failure.code } };
      continue;
    }
    const { source } = entry.blobs;
    if (source?.facts.role === 'bucket-url' && !entry.blobs.text)
      yield { event: { action: 'download', count: ++count } };
    if (source && source.facts.role !== 'bucket-media' && warnings.length === 0) spentSources.push(source);
    yield {
      event: { action: refine ? 'refine' : 'load', size, file, warnings: warnings.length > 0 ? warnings : undefined },
    };
  }
  if (deleteFiles) {
    await inParallel(spentSources, (source) => removeLoose(ctx, source));
    yield { event: { action: 'delete_files' } };
  }
  yield { event: { action: 'done', size } };
}
