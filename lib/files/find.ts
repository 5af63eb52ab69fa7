import { ignore } from '../async/deadline.js';
import type { ConvertedFile, FileRecord, FoundRecord } from '../records/file-records.js';
import { isSameId, type RecordId } from '../records/record-keys.js';
import { isExpiryFarOff, leaveTimeToLive } from './internal/file-expiry.js';
import { withHashLock } from './internal/file-locks.js';
import { retireRecord, unlistIfEmpty } from './internal/holders.js';
import { presenceOf, restoreCopy } from './internal/restore-copies.js';
import { ownerOf } from './internal/write-blob.js';
import { isLinkAging, longLink } from './links.js';
import { copyOf } from './record-copies.js';
import type { FileStores, Uses } from './stores.js';

export interface FoundFile {
  /** Has no `contextId` when a scoped call fell back to the unscoped record. */
  id: RecordId;
  record: FileRecord;
  /** False when the mirror answered, and lacks a copy. */
  isMirrored: boolean;
}

const CONVERSION_LOST = { conversionError: 'The converted file is being made again', conversionErrorCode: 'busy' };

/**
 * A context that is given a file which is not its own may go on to hold it: Cortex then writes a record for it,
 * without telling us. So the context is noted as a borrower now, before its caller has the link.
 */
async function noteBorrower(ctx: Uses<'config' | 'links' | 'index'>, id: RecordId, found: FoundRecord): Promise<void> {
  const isOwn = found.id.contextId === id.contextId && found.record.contextId === id.contextId;
  const name = isOwn ? undefined : copyOf(ctx, found.record)?.name;
  if (name !== undefined) await ctx.index.addBorrower(name, id);
}

/** The record that a caller may read, without any check of its files. */
export async function findRecord(
  ctx: Uses<'config' | 'links' | 'index' | 'records'>,
  id: RecordId,
): Promise<FoundRecord | undefined> {
  const found = await ctx.records.find(id);
  if (found) await noteBorrower(ctx, id, found);
  return found;
}

async function examine(
  ctx: FileStores,
  file: ConvertedFile,
  warnings: Set<string>,
): Promise<{ isUsable: boolean; isMirrored: boolean }> {
  const copy = copyOf(ctx, file);
  if (!copy) return { isUsable: false, isMirrored: true };
  const { inPrimary, inMirror } = await presenceOf(ctx, copy, warnings);
  return {
    isUsable: inPrimary && !(await isLinkAging(ctx, file.url)),
    isMirrored: inMirror === undefined || (inMirror && file.gcs !== undefined),
  };
}

/** A link to the file that has life left in it, once the primary holds the file again. Undefined if no store does. */
async function workingLink(
  ctx: FileStores,
  found: FoundRecord,
  role: 'original' | 'converted',
): Promise<string | undefined> {
  const file = role === 'original' ? found.record : found.record.converted;
  const copy = copyOf(ctx, file);
  if (!file || !copy || !(await restoreCopy(ctx, found, copy, role))) return undefined;
  return (await isLinkAging(ctx, file.url)) ? longLink(ctx, copy.name) : file.url;
}

/** Brings a record in line with what the stores hold, or drops it if they hold nothing. Hold the hash's lock. */
async function refreshRecord(
  ctx: FileStores,
  id: RecordId,
  timestamp: string,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const found = await ctx.records.findOwn(id);
  const copy = copyOf(ctx, found?.record);
  // A file in some other container or account may well exist, so its record is not ours to drop.
  if (!found || !copy) return undefined;
  const url = await workingLink(ctx, found, 'original');
  const blob = url === undefined ? undefined : await ctx.primary.stat(copy.name);
  if (!url || !blob) {
    if (await ctx.links.isInOtherAccount(found.record.url)) return undefined;
    await retireRecord(ctx, found);
    await ctx.index.unclaim(id, [copy]);
    return void (await unlistIfEmpty(ctx, id));
  }
  await (isSameId(id, ownerOf(blob.facts)) ? ctx.index.listHash(id) : ctx.index.addBorrower(blob.name, id));
  // A converted file can be made again, so it is not worth waiting for a mirror that is down.
  const convertedUrl = await workingLink(warnings.size > 0 ? { ...ctx, mirror: undefined } : ctx, found, 'converted');
  const expiresAt = await leaveTimeToLive(ctx, found, blob, warnings);
  return ctx.records.update(found, (record) => ({
    ...record,
    ...(record.converted?.url && !convertedUrl && CONVERSION_LOST),
    url,
    converted: convertedUrl ? { ...record.converted, url: convertedUrl } : undefined,
    expiresAt,
    timestamp,
  }));
}

/**
 * The record, once its file is known to be stored with at least a day to live. When all is well this is one read and
 * one round of existence checks. Otherwise a lost file is restored from the mirror, or its record is dropped.
 */
export async function findFile(ctx: FileStores, id: RecordId, warnings: Set<string>): Promise<FoundFile | undefined> {
  const found = await ctx.records.find(id);
  if (!found) return undefined;
  const timestamp = new Date(ctx.now()).toISOString();
  const files = found.record.converted?.url ? [found.record, found.record.converted] : [found.record];
  const [verdicts] = await Promise.all([
    Promise.all(files.map((file) => examine(ctx, file, warnings))),
    noteBorrower(ctx, id, found),
  ]);
  const isMirrored = verdicts.every((verdict) => verdict.isMirrored);
  if (verdicts.every(({ isUsable }) => isUsable) && isExpiryFarOff(ctx, found.record)) {
    ctx.records.update(found, (current) => ({ ...current, timestamp })).catch(ignore);
    return { id: found.id, record: { ...found.record, timestamp }, isMirrored };
  }
  const record = await withHashLock(ctx, id, () => refreshRecord(ctx, found.id, timestamp, warnings));
  return record && { id: found.id, record, isMirrored };
}
