import { settleAll } from '../async/in-parallel.js';
import { hasCode } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import type { FileRecord, FoundRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { folderOf, folderOfBlob } from '../storage/blob-names.js';
import type { Context } from '../operations/context.js';
import { finishLater, startBudget } from '../jobs/overtime.js';
import { applyRetention } from './apply-retention.js';
import { completionOf } from './complete-record.js';
import { storeConverted } from '../text/converted-file.js';
import { headersFor } from './file-names.js';
import { longLink } from './links.js';
import { bodyOf, mustNotBeEmpty, wholeFile, type LocalFile } from './local-file.js';
import { newBlobName } from './receive-file.js';
import { copiesOf, copyOf, fileNotFound, withRecordLock } from './record-copies.js';
import { describeBlob, discardBlobs, mirrorBlob, scheduleExpiry, storeBlob } from './store-blob.js';

export interface KeepRequest {
  requestId: string;
  hash?: string;
  contextId?: string;
  /** What to record the file under when there is no hash. */
  cacheKey?: string;
  /** Called once a working file in the request's folder is the upload, and must no longer be discarded. */
  onAdopted?(name: string): void;
}

function asRelated(ctx: Context, record: FileRecord): NonNullable<FileRecord['relatedFiles']> {
  return [record.converted, record].flatMap((file) => {
    const copy = copyOf(ctx, file);
    return copy ? [{ name: copy.name, gcs: file?.gcs }] : [];
  });
}

/** The new upload takes the record over; what Cortex added stays, and the old files stay usable until deleted. */
function supersede(ctx: Context, previous: FileRecord, fresh: FileRecord): FileRecord {
  const current = new Set(copiesOf(ctx, fresh).map(({ name }) => name));
  const older = [...(previous.relatedFiles ?? []), ...asRelated(ctx, previous)];
  const relatedFiles = older.filter(({ name }) => !current.has(name));
  return { ...previous, ...fresh, permanent: previous.permanent === true, relatedFiles };
}

/**
 * Lists the new files in the record before tagging them, and both before they take it over. So a crash can leave
 * neither a permanent blob that no delete would find, nor a permanent record whose file may expire.
 */
async function makePermanent(
  ctx: Context,
  found: FoundRecord,
  fresh: FileRecord,
  warnings: Set<string>,
): Promise<void> {
  await ctx.records.update(found, (record) =>
    record.url === fresh.url
      ? record
      : { ...record, relatedFiles: [...(record.relatedFiles ?? []), ...asRelated(ctx, fresh)] },
  );
  await applyRetention(ctx, found.id, copiesOf(ctx, fresh), 'permanent', warnings);
}

function writeRecord(ctx: Context, id: RecordId, fresh: FileRecord, warnings: Set<string>): Promise<FileRecord> {
  return withRecordLock(ctx, id, async () => {
    for (;;) {
      const found = await ctx.records.findOwn(id);
      if (!found) {
        if (await ctx.records.create(id, fresh)) return fresh;
        continue;
      }
      const isPermanent = found.record.permanent === true;
      if (isPermanent) await makePermanent(ctx, found, fresh, warnings);
      const record = await ctx.records.update(found, (previous) => supersede(ctx, previous, fresh));
      if (record?.permanent && !isPermanent) await makePermanent(ctx, found, fresh, warnings);
      if (record) return record;
    }
  });
}

/** Zip and OLE files say what they are near their end, and text shows its encoding only as a whole. */
async function withSettledType(file: LocalFile): Promise<LocalFile> {
  const isSettled = file.type.kind !== 'document' || file.type.format === 'pdf';
  return isSettled ? file : wholeFile(file).catch(() => file);
}

/** Stores a file as an upload: in both stores, with its converted version, and with a record if it has a hash. */
export async function keepFile(
  ctx: Context,
  received: LocalFile,
  request: KeepRequest,
  warnings: Set<string>,
): Promise<FileRecord> {
  mustNotBeEmpty(received);
  const { requestId, hash, contextId, cacheKey } = request;
  const file = await withSettledType(received);
  const { filename, type, stored } = file;
  const key = hash ?? cacheKey;
  const description = describeBlob(ctx, headersFor(type, filename), {
    role: 'original',
    filename,
    hash: key,
    contextId,
  });

  const isInPlace = stored?.store === ctx.primary && folderOfBlob(stored.name) === folderOf(requestId);
  const name = isInPlace ? stored.name : newBlobName(requestId, file);
  if (isInPlace) {
    await scheduleExpiry(ctx, name, description.facts);
    if (!(await ctx.primary.update(name, 'temporary', description.facts, description))) throw fileNotFound(key ?? name);
    request.onAdopted?.(name);
  } else {
    await storeBlob(ctx, name, bodyOf(file), description);
  }

  // Without a record there is no later chance, so the caller waits as long as the call allows.
  const budget = startBudget(ctx, key === undefined ? Infinity : TIMEOUTS.uploadExtrasMs);
  let isUnfinished = false;
  const [gcs, conversion, url] = await settleAll([
    mirrorBlob(budget.ctx, name, bodyOf(file), description, warnings),
    storeConverted(budget.ctx, file, { name, facts: description.facts }, warnings),
    longLink(ctx, name),
  ]).finally(() => (isUnfinished = budget.end()));
  const timestamp = new Date(ctx.now()).toISOString();
  const identity = { filename, displayFilename: filename, url, gcs, hash, contextId, requestId };
  const fresh = { ...identity, mimeType: type.mimeType, permanent: false, ...conversion, timestamp };
  if (key === undefined) return fresh;
  const id = { hash: key, contextId };
  const record = await writeRecord(ctx, id, fresh, warnings).catch(async (error: unknown) => {
    // After a time-out the record may yet be written, so its files must stay; they expire like any others.
    const names = copiesOf(ctx, fresh).map((copy) => copy.name);
    if (!isInPlace && !hasCode(error, 'store_unavailable')) await discardBlobs(ctx, names);
    throw error;
  });
  if (isUnfinished) await finishLater(ctx, completionOf(id));
  return record;
}
