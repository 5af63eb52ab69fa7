import type { FileRecord, FoundRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import type { Context } from '../operations/context.js';
import type { Task } from '../operations/tasks.js';
import { attachDerived } from './attach-derived.js';
import { storeConverted } from '../text/converted-file.js';
import { openStored } from './local-file.js';
import { copiesOf, copyOf, filenameOf, withRecordLock } from './record-copies.js';
import { describeCopy } from './restore-copies.js';
import { mirrorBlob, tryMirror } from './store-blob.js';

/** A conversion that failed for one of these may succeed now; any other failure would only repeat. */
const PASSING_FAILURES = ['busy', 'store_unavailable', 'deadline_exceeded', 'cancelled', 'providers_failed'];

/** Records from the service we replace have no type, so the name is all there is to go by. */
const OFFICE_NAME = /\.(docx?|pptx?|xls[xm]?)$/i;

export function lacksConversion(ctx: Context, record: FileRecord): boolean {
  if (record.converted?.url) return false;
  if (record.conversionErrorCode) return PASSING_FAILURES.includes(record.conversionErrorCode);
  return record.mimeType === undefined && OFFICE_NAME.test(copyOf(ctx, record)?.name ?? '');
}

async function rebuildConversion(ctx: Context, { id, record }: FoundRecord, warnings: Set<string>): Promise<void> {
  const copy = copyOf(ctx, record);
  const blob = copy && (await ctx.primary.stat(copy.name));
  if (!blob) return;
  await ctx.tempDisk.use(async (scratch) => {
    const file = await openStored(scratch, ctx.primary, blob, filenameOf(record) || undefined);
    const outcome = await storeConverted(ctx, file, { name: blob.name, facts: { ...blob.facts, ...id } }, warnings);
    const names = { original: blob.name, derived: copyOf(ctx, outcome.converted)?.name };
    await attachDerived(ctx, id, names, (current) =>
      copyOf(ctx, current)?.name === blob.name
        ? { ...current, ...outcome, mimeType: current.mimeType ?? file.type.mimeType }
        : current,
    );
  });
}

async function remirror(
  ctx: Context,
  found: FoundRecord,
  role: 'original' | 'converted',
  warnings: Set<string>,
): Promise<void> {
  const { primary, mirror } = ctx;
  const file = role === 'original' ? found.record : found.record.converted;
  const copy = copyOf(ctx, file);
  if (!mirror || !copy) return;
  const { name, mirrorName } = copy;
  const isThere = await tryMirror(ctx, warnings, () => mirror.exists(mirrorName));
  const gcs = await mirror.urlOf(mirrorName);
  if (isThere === undefined || (isThere && file?.gcs === gcs)) return;
  if (!isThere) {
    const blob = await primary.stat(name);
    if (
      !blob ||
      !(await mirrorBlob(ctx, mirrorName, primary.read(name), describeCopy(ctx, blob, found, role), warnings))
    )
      return;
  }
  // The copy took too long to hold the lock for, so the file may be gone or have another retention by now.
  await withRecordLock(ctx, found.id, async () => {
    const latest = await ctx.records.findOwn(found.id);
    if (!latest || !copiesOf(ctx, latest.record).some((each) => each.name === name)) {
      if (!(await primary.exists(name))) await tryMirror(ctx, warnings, () => mirror.delete(mirrorName));
      return;
    }
    await tryMirror(ctx, warnings, () =>
      mirror.update(mirrorName, latest.record.permanent ? 'permanent' : 'temporary', {}),
    );
    await ctx.records.update(latest, (record) => {
      if (copyOf(ctx, record)?.name === name) return { ...record, gcs };
      const { converted } = record;
      return converted && copyOf(ctx, converted)?.name === name
        ? { ...record, converted: { ...converted, gcs } }
        : record;
    });
  });
}

/** Makes what a stored file can do without for a while: its mirror copies and its converted version. */
export function completeRecord(ctx: Context, id: RecordId, warnings: Set<string>): Promise<FileRecord | undefined> {
  return ctx.locks.once(['complete', id.hash, id.contextId], ctx.signal, async () => {
    const found = await ctx.records.findOwn(id);
    if (!found) return undefined;
    for (const role of ['original', 'converted'] as const) await remirror(ctx, found, role, warnings);
    if (lacksConversion(ctx, found.record)) await rebuildConversion(ctx, found, warnings);
    return (await ctx.records.findOwn(id))?.record;
  });
}

export function completionOf({ hash, contextId }: RecordId): Task {
  return { operation: 'completeRecord', input: { hash, contextId } };
}
