import { ignore } from '../async/deadline.js';
import { hasCode } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import type { ConvertedFile, FileRecord, FoundRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import type { Context } from '../operations/context.js';
import { finishLater, isBeingFinished, Overtime, startBudget } from '../jobs/overtime.js';
import { completeRecord, completionOf, lacksConversion } from './complete-record.js';
import { isLinkAging, longLink } from './links.js';
import { copyOf, withRecordLock } from './record-copies.js';
import { presenceOf, restoreCopy } from './restore-copies.js';

const CONVERSION_LOST = { conversionError: 'The converted file is being made again', conversionErrorCode: 'busy' };

async function examine(
  ctx: Context,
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

/** The file's link once the primary holds it again, or undefined if no store does. */
async function mend(ctx: Context, found: FoundRecord, role: 'original' | 'converted'): Promise<string | undefined> {
  const file = role === 'original' ? found.record : found.record.converted;
  const copy = copyOf(ctx, file);
  if (!file || !copy || !(await restoreCopy(ctx, found, copy, role))) return undefined;
  return (await isLinkAging(ctx, file.url)) ? longLink(ctx, copy.name) : file.url;
}

async function repair(
  ctx: Context,
  id: RecordId,
  timestamp: string,
  isMirrorDown: boolean,
): Promise<FileRecord | undefined> {
  const found = await ctx.records.findOwn(id);
  // A file in some other container or account may well exist, so its record is not ours to drop.
  if (!found || !copyOf(ctx, found.record)) return undefined;
  const url = await mend(ctx, found, 'original');
  if (!url) {
    if (await ctx.links.isInOtherAccount(found.record.url)) return undefined;
    return ctx.records.update(found, (record) => (record.url === found.record.url ? undefined : record));
  }
  // A converted file can be made again, so it is not worth waiting for a mirror that is down.
  const convertedUrl = await mend(isMirrorDown ? { ...ctx, mirror: undefined } : ctx, found, 'converted');
  return ctx.records.update(found, (record) => ({
    ...record,
    ...(record.converted?.url && !convertedUrl && CONVERSION_LOST),
    url,
    converted: convertedUrl ? { ...record.converted, url: convertedUrl } : undefined,
    timestamp,
  }));
}

/** The file itself is safe by now, so the caller gets the record as it is if the rest takes long. */
async function completeInTime(
  ctx: Context,
  id: RecordId,
  record: FileRecord,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const task = completionOf(id);
  if (await isBeingFinished(ctx, task)) return record;
  const budget = startBudget(ctx, TIMEOUTS.checkExtrasMs);
  try {
    return await completeRecord(budget.ctx, id, warnings);
  } catch (error) {
    if (error instanceof Overtime || hasCode(error, 'not_found')) return (await ctx.records.findOwn(id))?.record;
    throw error;
  } finally {
    if (budget.end()) await finishLater(ctx, task);
  }
}

/**
 * The record, once its files are known to be stored, with its timestamp refreshed. When all is well this is one read
 * and one round of existence checks; otherwise missing copies are restored, and a record without a file is dropped.
 */
export async function verifyRecord(ctx: Context, id: RecordId, warnings: Set<string>): Promise<FileRecord | undefined> {
  const found = await ctx.records.find(id);
  if (!found) return undefined;
  const timestamp = new Date(ctx.now()).toISOString();
  const files = found.record.converted?.url ? [found.record, found.record.converted] : [found.record];
  const verdicts = await Promise.all(files.map((file) => examine(ctx, file, warnings)));
  let record: FileRecord | undefined = { ...found.record, timestamp };
  if (verdicts.every(({ isUsable }) => isUsable)) {
    ctx.records.update(found, (current) => ({ ...current, timestamp })).catch(ignore);
  } else {
    record = await withRecordLock(ctx, found.id, () => repair(ctx, found.id, timestamp, warnings.size > 0));
  }
  if (!record || (verdicts.every(({ isMirrored }) => isMirrored) && !lacksConversion(ctx, record))) return record;
  return completeInTime(ctx, found.id, record, warnings);
}
