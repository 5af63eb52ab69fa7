import type { FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import type { Context } from '../operations/context.js';
import { applyRetention } from './apply-retention.js';
import { copiesOf, withRecordLock } from './record-copies.js';
import { discardBlobs } from './store-blob.js';

/**
 * Adds a file that was made from `original` to its record. Making it takes too long to hold the lock, so by now the
 * original may be permanent, which the new file then becomes, or gone, in which case the new file goes too.
 */
export function attachDerived(
  ctx: Context,
  id: RecordId,
  { original, derived }: { original: string; derived?: string },
  change: (record: FileRecord) => FileRecord,
): Promise<FileRecord | undefined> {
  return withRecordLock(ctx, id, async () => {
    const found = await ctx.records.findOwn(id);
    if (!found || !copiesOf(ctx, found.record).some(({ name }) => name === original)) {
      await discardBlobs(ctx, derived ? [derived] : []);
      return undefined;
    }
    const record = await ctx.records.update(found, change);
    if (derived && record?.permanent) {
      await applyRetention(ctx, id, [{ name: derived, mirrorName: derived }], 'permanent', new Set());
    }
    return record;
  });
}
