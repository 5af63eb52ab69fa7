import { settleAll } from '../async/in-parallel.js';
import { hasCode } from '../errors.js';
import type { FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { folderOf, folderOfBlob } from '../storage/blob-names.js';
import type { BlobDescription } from '../storage/blob-store.js';
import type { Original } from './attach.js';
import { headersFor } from './file-names.js';
import { withFileLock } from './internal/file-locks.js';
import { describeBlob, discardBlobs, entryFor, mirrorBlob, scheduleExpiry, writeBlob } from './internal/write-blob.js';
import { writeRecord } from './internal/write-record.js';
import { longLink } from './links.js';
import { bodyOf, mustNotBeEmpty, wholeFile, type LocalFile } from './local-file.js';
import { newBlobName } from './receive-file.js';
import { copiesOf, copyOf, deletedMeanwhile } from './record-copies.js';
import type { FileStores } from './stores.js';

export interface KeepRequest {
  requestId: string;
  hash?: string;
  contextId?: string;
  /** What to record the file under when there is no hash. */
  cacheKey?: string;
  /** Called once a working file in the request's folder is the upload, and must no longer be discarded. */
  onAdopted?(name: string): void;
}

/** Each field is always present, so that merging this into a record also clears an earlier outcome. */
export type ConversionOutcome = Pick<
  FileRecord,
  'converted' | 'conversionError' | 'conversionErrorCode' | 'isConvertible'
>;

/** What an upload can do without for a while: its mirror copy and its converted version. */
export interface Extras {
  /** Aborts when they have had their share of the call. */
  signal: AbortSignal;
  convert(file: LocalFile, original: Original): Promise<ConversionOutcome>;
}

/** Zip and OLE files say what they are near their end, and text shows its encoding only as a whole. */
async function withSettledType(file: LocalFile): Promise<LocalFile> {
  const isSettled = file.type.kind !== 'document' || file.type.format === 'pdf';
  return isSettled ? file : wholeFile(file).catch(() => file);
}

/** A large file has already streamed into its place as a working file, and only needs describing anew. */
function adopt(ctx: FileStores, name: string, description: BlobDescription): Promise<void> {
  return withFileLock(ctx, { name }, async () => {
    await Promise.all([
      scheduleExpiry(ctx, name, description.facts),
      ctx.index.listBlob(description.facts.contextId, name),
    ]);
    if (!(await ctx.primary.update(name, 'temporary', description.facts, description))) throw deletedMeanwhile();
  });
}

/** A delete by `requestId`, or an erase, can take the blobs until this holds the lock. The upload then fails whole. */
function commit(
  ctx: FileStores,
  original: Original,
  id: RecordId | undefined,
  fresh: FileRecord,
  warnings: Set<string>,
): Promise<FileRecord> {
  return withFileLock(ctx, entryFor(original), async () => {
    ctx.signal.throwIfAborted();
    const present = await Promise.all(copiesOf(ctx, fresh).map(({ name }) => ctx.primary.exists(name)));
    if (present.includes(false)) throw deletedMeanwhile();
    if (id) return writeRecord(ctx, id, fresh, warnings);
    const converted = copyOf(ctx, fresh.converted);
    const products = converted ? [{ name: converted.name, contextId: fresh.contextId }] : [];
    if (converted) await ctx.index.addProducts(original.name, products, original.facts.expiresAt!, ctx.now());
    return fresh;
  });
}

/** Stores a file as an upload, with its mirror copy, its converted version and, given a hash, its record: all or none. */
export async function keep(
  ctx: FileStores,
  received: LocalFile,
  request: KeepRequest,
  extras: Extras,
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
  const original = { name, facts: description.facts };
  const written: string[] = [];
  const convert = async (): Promise<ConversionOutcome> => {
    const outcome = await extras.convert(file, original);
    if (outcome.converted) written.push(copyOf(ctx, outcome.converted)!.name);
    return outcome;
  };
  let isCommitting = false;
  try {
    await (isInPlace ? adopt(ctx, name, description) : writeBlob(ctx, name, bodyOf(file), description));
    // A file that was already in place is for whoever put it there to discard.
    if (!isInPlace) written.push(name);
    const [gcs, conversion, url] = await settleAll([
      mirrorBlob({ ...ctx, signal: extras.signal }, name, bodyOf(file), description, warnings),
      convert(),
      longLink(ctx, name),
    ]);
    const [timestamp, expiresAt] = [ctx.now(), description.facts.expiresAt!].map((time) =>
      new Date(time).toISOString(),
    );
    const identity = { filename, displayFilename: filename, url, gcs, hash, contextId, requestId };
    const fresh = { ...identity, mimeType: type.mimeType, permanent: false, expiresAt, ...conversion, timestamp };
    isCommitting = true;
    const record = await commit(
      ctx,
      original,
      key === undefined ? undefined : { hash: key, contextId },
      fresh,
      warnings,
    );
    request.onAdopted?.(name);
    return record;
  } catch (error) {
    // After a time-out the record may yet be written, so its files must stay; they expire like any others.
    if (isCommitting && hasCode(error, 'store_unavailable')) {
      request.onAdopted?.(name);
      throw error;
    }
    const isGone = isInPlace && !hasCode(error, 'store_unavailable') && !(await ctx.primary.exists(name));
    await discardBlobs(ctx, isGone ? [name, ...written] : written, error);
    throw isGone || hasCode(error, 'not_found') ? deletedMeanwhile() : error;
  }
}
