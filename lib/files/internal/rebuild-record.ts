import { inParallel } from '../../async/in-parallel.js';
import type { RecordId } from '../../records/record-keys.js';
import type { BlobInfo } from '../../storage/blob-store.js';
import type { Retention } from '../../storage/types.js';
import { copyNamed } from '../record-copies.js';
import type { FileStores } from '../stores.js';
import { applyRetention } from './apply-retention.js';
import { candidatesFor, keepsForGood, readHolder } from './holders.js';
import { recordFrom } from './record-from-blobs.js';

type TaggedBlob = BlobInfo & { retention: Retention };

/** Leaves out blobs without a retention, whose facts were set by the holder of an upload link. */
async function withRetention(ctx: FileStores, blobs: BlobInfo[]): Promise<TaggedBlob[]> {
  const tagged = await inParallel(blobs, async (blob) => {
    const retention = (await ctx.primary.retentionOf(blob.name)) ?? (await ctx.mirror?.retentionOf(blob.name));
    return retention ? [{ ...blob, retention }] : [];
  });
  return tagged.flat();
}

/** Whether the blob is permanent though no holder says so, which means that the record which did was lost. */
async function lostItsKeeper(ctx: FileStores, id: RecordId, { name, facts, retention }: TaggedBlob): Promise<boolean> {
  if (facts.role !== 'original' || retention !== 'permanent') return false;
  return !(await candidatesFor(ctx, name, [id])).some((holder) => keepsForGood(holder, name));
}

/**
 * Gives a hash the blobs that name it as their owner, and a record if it has lost its own. A file that
 * is only claimed had its record removed on purpose, and gets none. Hold the hash's lock.
 */
export async function rebuildRecord(
  ctx: FileStores,
  id: RecordId,
  owned: BlobInfo[],
  mirrored: Set<string>,
): Promise<'present' | 'rebuilt' | undefined> {
  const [before, tagged] = [await readHolder(ctx, id), await withRetention(ctx, owned)];
  const unknown = tagged.filter(({ name }) => !before.files.has(name));
  const isPermanent = (await inParallel(tagged, (blob) => lostItsKeeper(ctx, id, blob))).includes(true);
  const record =
    before.records.length === 0
      ? await recordFrom(ctx, id, unknown, (name) => (mirrored.has(name) ? name : undefined))
      : undefined;
  const isRebuilt = record !== undefined && (await ctx.records.create(id, record));

  const [found, { files }] = [await ctx.records.findOwn(id), await readHolder(ctx, id)];
  const others = unknown.filter(({ name }) => !files.has(name)).map(({ name }) => ({ name }));
  // Between the loss and this run, a caller may have uploaded a permanent file again, as a temporary one.
  const temporary = isPermanent && found ? tagged.filter(({ retention }) => retention === 'temporary') : [];
  await applyRetention(
    ctx,
    temporary.map(({ name }) => ({ ...copyNamed(name), retention: 'permanent', facts: {} })),
  );
  if (found && (isPermanent || others.length > 0)) {
    await ctx.records.update(found, (current) => ({
      ...current,
      ...(isPermanent && { permanent: true, expiresAt: null }),
      relatedFiles: [...(current.relatedFiles ?? []), ...others],
    }));
  }
  const { files: held } = await readHolder(ctx, id);
  for (const { name, retention } of tagged) {
    const file = held.get(name) ?? { ...copyNamed(name), isPermanent: retention === 'permanent' };
    await ctx.index.claim(id, [file], file.isPermanent ? 'permanent' : 'temporary');
  }
  return isRebuilt ? 'rebuilt' : found && 'present';
}
