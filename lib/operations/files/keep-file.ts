import { settleAll } from '../../async/in-parallel.js';
import { hasCode } from '../../errors.js';
import type { FileRecord } from '../../records/file-records.js';
import type { RecordId } from '../../records/record-keys.js';
import { folderOf, folderOfBlob } from '../../storage/blob-names.js';
import type { Context } from '../context.js';
import { applyRetention } from './apply-retention.js';
import { storeConverted } from './converted-file.js';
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

/** The new upload takes the record over; what Cortex added stays, and the old files stay usable until deleted. */
function supersede(ctx: Context, previous: FileRecord, fresh: FileRecord): FileRecord {
  const current = new Set(copiesOf(ctx, fresh).map(({ name }) => name));
  const superseded = [previous.converted, previous].flatMap((file) => {
    const copy = copyOf(ctx, file);
    return copy && !current.has(copy.name) ? [{ name: copy.name, gcs: file?.gcs }] : [];
  });
  const relatedFiles = [...(previous.relatedFiles ?? []), ...superseded];
  return { ...previous, ...fresh, permanent: previous.permanent === true, relatedFiles };
}

function writeRecord(ctx: Context, id: RecordId, fresh: FileRecord, warnings: Set<string>): Promise<FileRecord> {
  return withRecordLock(ctx, id, async () => {
    for (;;) {
      const found = await ctx.records.findOwn(id);
      if (!found) {
        if (await ctx.records.create(id, fresh)) return fresh;
        continue;
      }
      // Tags first: a record must never say permanent while a lifecycle policy may take its file.
      const makePermanent = (): Promise<unknown> =>
        applyRetention(ctx, id, copiesOf(ctx, fresh), 'permanent', warnings);
      if (found.record.permanent) await makePermanent();
      const record = await ctx.records.update(found, (previous) => supersede(ctx, previous, fresh));
      if (record?.permanent && !found.record.permanent) await makePermanent();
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

  const [gcs, conversion, url] = await settleAll([
    mirrorBlob(ctx, name, bodyOf(file), description, warnings),
    storeConverted(ctx, file, { name, facts: description.facts }, warnings),
    longLink(ctx, name),
  ]);
  const timestamp = new Date(ctx.now()).toISOString();
  const identity = { filename, displayFilename: filename, url, gcs, hash, contextId, requestId };
  const fresh = { ...identity, mimeType: type.mimeType, permanent: false, ...conversion, timestamp };
  try {
    return key === undefined ? fresh : await writeRecord(ctx, { hash: key, contextId }, fresh, warnings);
  } catch (error) {
    // After a time-out the record may yet be written, so its files must stay; they expire like any others.
    if (!isInPlace && !hasCode(error, 'store_unavailable'))
      await discardBlobs(
        ctx,
        copiesOf(ctx, fresh).map((copy) => copy.name),
      );
    throw error;
  }
}
