import type { FileRecord } from '../../records/file-records.js';
import type { RecordId } from '../../records/record-keys.js';
import { copiesOf, copyOf } from '../record-copies.js';
import type { FileStores } from '../stores.js';
import { applyRetention } from './apply-retention.js';

/** The new upload takes the record over; what Cortex added stays, and the old files stay usable until deleted. */
function supersede(ctx: FileStores, previous: FileRecord, fresh: FileRecord): FileRecord {
  const current = new Set(copiesOf(ctx, fresh).map(({ name }) => name));
  const replaced = [previous.converted, previous].flatMap((file) => {
    const copy = copyOf(ctx, file);
    return copy ? [{ name: copy.name, gcs: file?.gcs }] : [];
  });
  const relatedFiles = [...(previous.relatedFiles ?? []), ...replaced].filter(({ name }) => !current.has(name));
  return { ...previous, ...fresh, ...(previous.permanent && { permanent: true, expiresAt: null }), relatedFiles };
}

/**
 * The new files are claimed before they are tagged, and tagged before they take the record over. So a crash can leave
 * neither a permanent blob that no delete would find, nor a permanent record whose file may expire. Hold the lock.
 */
export async function writeRecord(
  ctx: FileStores,
  id: RecordId,
  fresh: FileRecord,
  warnings: Set<string>,
): Promise<FileRecord> {
  const copies = copiesOf(ctx, fresh);
  const makePermanent = async (): Promise<void> => {
    await ctx.index.claim(id, copies, 'permanent');
    await applyRetention(
      ctx,
      copies.map((copy) => ({ ...copy, retention: 'permanent', facts: {} })),
      warnings,
    );
  };
  await ctx.index.claim(id, copies, 'temporary');
  await Promise.all(copies.map(({ name }) => ctx.index.unlistBlob(id.contextId, name)));
  for (;;) {
    const found = await ctx.records.findOwn(id);
    if (!found) {
      if (await ctx.records.create(id, fresh)) return fresh;
      continue;
    }
    if (found.record.permanent) await makePermanent();
    const record = await ctx.records.update(found, (previous) => supersede(ctx, previous, fresh));
    // Cortex may have made the record permanent since it was read.
    if (record?.permanent && !found.record.permanent) await makePermanent();
    if (record) return record;
  }
}
