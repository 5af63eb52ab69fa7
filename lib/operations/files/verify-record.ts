import { ignore } from '../../async/deadline.js';
import type { ConvertedFile, FileRecord, FoundRecord } from '../../records/file-records.js';
import type { RecordId } from '../../records/record-keys.js';
import type { Context } from '../context.js';
import { attachDerived } from './attach-derived.js';
import { storeConverted } from './converted-file.js';
import { isLinkAging, longLink } from './links.js';
import { openStored } from './local-file.js';
import { copyOf, filenameOf, withRecordLock } from './record-copies.js';
import { presenceOf, restoreCopy } from './restore-copies.js';

/** A conversion that failed for one of these may succeed now; any other failure would only repeat. */
const PASSING_FAILURES = ['busy', 'store_unavailable', 'deadline_exceeded', 'cancelled', 'providers_failed'];

/** Records from the service we replace have no type, so the name is all there is to go by. */
const OFFICE_NAME = /\.(docx?|pptx?|xls[xm]?)$/i;

function lacksConversion(ctx: Context, record: FileRecord): boolean {
  if (record.converted?.url) return false;
  if (record.conversionErrorCode) return PASSING_FAILURES.includes(record.conversionErrorCode);
  return record.mimeType === undefined && OFFICE_NAME.test(copyOf(ctx, record)?.name ?? '');
}

async function isSound(ctx: Context, file: ConvertedFile, warnings: Set<string>): Promise<boolean> {
  const copy = copyOf(ctx, file);
  if (!copy) return false;
  const { inPrimary, inMirror } = await presenceOf(ctx, copy, warnings);
  const isMirrored = inMirror === undefined || (inMirror && file.gcs !== undefined);
  return inPrimary && isMirrored && !(await isLinkAging(ctx, file.url));
}

/** The file's addresses once both stores hold it again, or undefined if neither does. */
async function mend(
  ctx: Context,
  found: FoundRecord,
  role: 'original' | 'converted',
  warnings: Set<string>,
): Promise<Pick<ConvertedFile, 'url' | 'gcs'> | undefined> {
  const file = role === 'original' ? found.record : found.record.converted;
  const copy = copyOf(ctx, file);
  const restored = copy && (await restoreCopy(ctx, found, copy, role, warnings));
  if (!file || !restored) return undefined;
  const url = (await isLinkAging(ctx, file.url)) ? await longLink(ctx, copy.name) : file.url;
  return { url, gcs: restored.gcs ?? file.gcs };
}

async function repair(
  ctx: Context,
  id: RecordId,
  timestamp: string,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const found = await ctx.records.findOwn(id);
  // A file in some other container or account may well exist, so its record is not ours to drop.
  if (!found || !copyOf(ctx, found.record)) return undefined;
  const original = await mend(ctx, found, 'original', warnings);
  if (!original) {
    if (await ctx.links.isInOtherAccount(found.record.url)) return undefined;
    return ctx.records.update(found, (record) => (record.url === found.record.url ? undefined : record));
  }
  const converted = await mend(ctx, found, 'converted', warnings).catch((error: unknown) => {
    // Not knowing whether the mirror has it is no reason to fail: it can be made again.
    if (warnings.size === 0) throw error;
    return undefined;
  });
  const pending = { conversionError: 'The converted file is being made again', conversionErrorCode: 'busy' };
  return ctx.records.update(found, (record) => ({
    ...record,
    ...original,
    ...(record.converted?.url && !converted ? pending : {}),
    converted: converted && { ...record.converted, ...converted },
    timestamp,
  }));
}

function rebuildConversion(ctx: Context, id: RecordId, warnings: Set<string>): Promise<FileRecord | undefined> {
  return ctx.locks.once(['convert', id.hash, id.contextId], ctx.signal, async () => {
    const record = (await ctx.records.findOwn(id))?.record;
    const copy = copyOf(ctx, record);
    if (!record || !copy || !lacksConversion(ctx, record)) return record;
    const blob = await ctx.primary.stat(copy.name);
    if (!blob) return undefined;
    return ctx.tempDisk.use(async (scratch) => {
      const file = await openStored(scratch, ctx.primary, blob, filenameOf(record) || undefined);
      const outcome = await storeConverted(ctx, file, { name: blob.name, facts: { ...blob.facts, ...id } }, warnings);
      const names = { original: blob.name, derived: copyOf(ctx, outcome.converted)?.name };
      return attachDerived(ctx, id, names, (current) =>
        copyOf(ctx, current)?.name === blob.name
          ? { ...current, ...outcome, mimeType: current.mimeType ?? file.type.mimeType }
          : current,
      );
    });
  });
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
  const verdicts = await Promise.all(files.map((file) => isSound(ctx, file, warnings)));
  let record: FileRecord | undefined = { ...found.record, timestamp };
  if (verdicts.every(Boolean)) ctx.records.update(found, (current) => ({ ...current, timestamp })).catch(ignore);
  else record = await withRecordLock(ctx, found.id, () => repair(ctx, found.id, timestamp, warnings));
  return record && lacksConversion(ctx, record) ? rebuildConversion(ctx, found.id, warnings) : record;
}
