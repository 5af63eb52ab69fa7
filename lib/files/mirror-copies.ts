import type { FileRecord, FoundRecord } from '../records/file-records.js';
import type { BlobStore } from '../storage/blob-store.js';
import { withFileLock, withHashLock } from './internal/file-locks.js';
import { describeCopy } from './internal/restore-copies.js';
import { entryFor, mirrorBlob, tryMirror } from './internal/write-blob.js';
import { copyOf } from './record-copies.js';
import type { FileStores, Uses } from './stores.js';

/** A copy takes too long to hold the lock for, so its file may be gone, or have another retention, by its end. */
async function settleCopy(ctx: Uses<'primary'>, mirror: BlobStore, name: string, mirrorName: string): Promise<void> {
  if (!(await ctx.primary.exists(name))) return void (await mirror.delete(mirrorName));
  const [wanted, copied] = await Promise.all([ctx.primary.retentionOf(name), mirror.retentionOf(mirrorName)]);
  if (wanted !== undefined && wanted !== copied) await mirror.update(mirrorName, wanted, {});
}

function withMirrorAddress(ctx: FileStores, record: FileRecord, name: string, gcs: string): FileRecord {
  if (copyOf(ctx, record)?.name === name) return { ...record, gcs };
  const { converted } = record;
  return converted && copyOf(ctx, converted)?.name === name ? { ...record, converted: { ...converted, gcs } } : record;
}

async function mirrorOne(
  ctx: FileStores,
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
    const description = blob && describeCopy(ctx, blob, found, role);
    if (!description || !(await mirrorBlob(ctx, mirrorName, primary.read(name), description, warnings))) return;
  }
  await withHashLock(ctx, found.id, async () => {
    await tryMirror(ctx, warnings, () => settleCopy(ctx, mirror, name, mirrorName));
    const latest = await ctx.records.findOwn(found.id);
    if (latest) await ctx.records.update(latest, (record) => withMirrorAddress(ctx, record, name, gcs));
  });
}

/** Gives the mirror whichever it lacks of a record's file and its converted version. */
export async function mirrorRecord(ctx: FileStores, found: FoundRecord, warnings: Set<string>): Promise<void> {
  for (const role of ['original', 'converted'] as const) await mirrorOne(ctx, found, role, warnings);
}

/** The same for a file without a hash. A mirror that is down fails the call, so that its job is tried again. */
export async function mirrorFile(ctx: FileStores, name: string): Promise<void> {
  const { primary, mirror } = ctx;
  const blob = await primary.stat(name);
  if (!mirror || !blob || (await mirror.exists(name))) return;
  await mirror.put(name, primary.read(name), { ...blob, retention: 'temporary' }, ctx.signal);
  await withFileLock(ctx, entryFor(blob), () => settleCopy(ctx, mirror, name, name));
}
