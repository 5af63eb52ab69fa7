// A stored file can do for a while without its mirror copy and its converted version. A call gives those a share of
// its time, and leaves the rest to a job.
import { hasCode } from '../errors.js';
import { findFile } from '../files/find.js';
import { keep, type KeepRequest } from '../files/keep.js';
import type { LocalFile } from '../files/local-file.js';
import { mirrorRecord } from '../files/mirror-copies.js';
import { copyOf } from '../files/record-copies.js';
import type { JobParts, NamedTask } from '../jobs/job-parts.js';
import { finishLater, isBeingFinished, Overtime, startBudget } from '../jobs/overtime.js';
import { TIMEOUTS } from '../limits.js';
import type { FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { convertStored, lacksConversion, storeConverted } from '../text/converted-file.js';
import type { TextParts } from '../text/text-parts.js';

export type CompletionParts = TextParts & JobParts;

function completionOf({ hash, contextId }: RecordId): NamedTask {
  const input: RecordId = { hash, contextId };
  return { operation: 'completeRecord', input };
}

export function completeRecord(ctx: TextParts, id: RecordId, warnings: Set<string>): Promise<FileRecord | undefined> {
  return ctx.locks.once(['complete', id.hash, id.contextId], ctx.signal, async () => {
    const found = await ctx.records.findOwn(id);
    if (!found) return undefined;
    await mirrorRecord(ctx, found, warnings);
    if (lacksConversion(found.record)) await convertStored(ctx, found, warnings);
    return (await ctx.records.findOwn(id))?.record;
  });
}

/** An upload without a hash has no record, so no hash check will ever notice that the mirror lacks it. */
async function mirrorLater(ctx: JobParts, record: FileRecord): Promise<void> {
  for (const file of ctx.mirror ? [record, record.converted] : []) {
    const input = { name: copyOf(ctx, file)?.name, contextId: record.contextId };
    if (file && !file.gcs) await finishLater(ctx, { operation: 'mirrorFile', input });
  }
}

export async function keepAndComplete(
  ctx: CompletionParts,
  file: LocalFile,
  request: KeepRequest,
  warnings: Set<string>,
): Promise<FileRecord> {
  const hash = request.hash ?? request.cacheKey;
  // An upload with no hash has no record, so no job can finish its conversion later: its caller has to wait.
  const budget = startBudget(ctx, hash === undefined ? Infinity : TIMEOUTS.uploadExtrasMs);
  const { signal } = budget;
  let isUnfinished = false;
  const record = await keep(
    ctx,
    file,
    request,
    { signal, convert: (source, original) => storeConverted({ ...ctx, signal }, source, original, warnings) },
    warnings,
  ).finally(() => (isUnfinished = budget.end()));
  if (hash === undefined) await mirrorLater(ctx, record);
  else if (isUnfinished || record.conversionErrorCode === 'busy')
    await finishLater(ctx, completionOf({ hash, contextId: request.contextId }));
  return record;
}

/** The file itself is safe by the time it is found, so the caller gets the record as it is if the rest takes long. */
export async function findAndComplete(
  ctx: CompletionParts,
  wanted: RecordId,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const found = await findFile(ctx, wanted, warnings);
  if (!found || (found.isMirrored && !lacksConversion(found.record))) return found?.record;
  const task = completionOf(found.id);
  if (await isBeingFinished(ctx, task)) return found.record;
  const budget = startBudget(ctx, TIMEOUTS.checkExtrasMs);
  try {
    return await completeRecord({ ...ctx, signal: budget.signal }, found.id, warnings);
  } catch (error) {
    if (!(error instanceof Overtime) && !hasCode(error, 'not_found', 'storage_full')) throw error;
    return (await ctx.records.findOwn(found.id))?.record;
  } finally {
    if (budget.end()) await finishLater(ctx, task);
  }
}
