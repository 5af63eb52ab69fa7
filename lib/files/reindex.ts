import { inParallel } from '../async/in-parallel.js';
import type { ConvertedFile, FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { derivedName, folderOfBlob } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Retention } from '../storage/types.js';
import type { Context } from '../operations/context.js';
import { applyRetention } from './apply-retention.js';
import { longLink } from './links.js';
import { copiesOf, withRecordLock } from './record-copies.js';
import { ownerOf, scheduleExpiry } from './store-blob.js';

export interface ReindexReport {
  blobs: number;
  /** Records that were missing and have been written. */
  rebuilt: number;
  /** Records that were already there. Each has gained any of its files that it did not know of. */
  present: number;
}

type TaggedBlob = BlobInfo & { retention: Retention };

/** `owned` is newest first. */
async function recordFrom(
  ctx: Context,
  id: RecordId,
  owned: BlobInfo[],
  mirrored: Set<string>,
): Promise<FileRecord | undefined> {
  const original = owned.find(({ facts }) => facts.role === 'original');
  if (!original) return undefined;
  const conversions = owned.filter(({ facts }) => facts.role === 'converted');
  const converted =
    conversions.find(({ name }) => name.startsWith(derivedName(original.name, ''))) ??
    // The service we replace named a converted file freely, and gave it no time.
    conversions.find(({ facts }) => facts.storedAt === undefined && original.facts.storedAt === undefined);
  const gcsOf = async (name: string): Promise<string | undefined> =>
    mirrored.has(name) ? ctx.mirror?.urlOf(name) : undefined;
  const fileOf = async ({ name, contentType }: BlobInfo): Promise<ConvertedFile> => ({
    url: await longLink(ctx, name),
    gcs: await gcsOf(name),
    mimeType: contentType.split(';')[0],
  });
  const { filename } = original.facts;
  return {
    filename,
    displayFilename: filename,
    ...(await fileOf(original)),
    ...id,
    requestId: original.name.includes('/') ? folderOfBlob(original.name) : undefined,
    permanent: false,
    converted: converted && (await fileOf(converted)),
    timestamp: new Date(ctx.now()).toISOString(),
  };
}

/** Leaves out blobs without a retention, whose facts were set by the holder of an upload link. */
async function withRetention(ctx: Context, blobs: BlobInfo[]): Promise<TaggedBlob[]> {
  const tagged = await inParallel(blobs, async (blob) => {
    const retention = (await ctx.primary.retentionOf(blob.name)) ?? (await ctx.mirror?.retentionOf(blob.name));
    return retention ? [{ ...blob, retention }] : [];
  });
  return tagged.flat();
}

/** Between the loss and this run, a caller may have uploaded a permanent file again, as a temporary one. */
async function takeInOthers(ctx: Context, id: RecordId, owned: TaggedBlob[]): Promise<void> {
  const found = await ctx.records.findOwn(id);
  if (!found) return;
  const known = new Set(copiesOf(ctx, found.record).map(({ name }) => name));
  const others = owned.filter(({ name }) => !known.has(name)).map(({ name }) => ({ name }));
  const isPermanent = owned.some(({ facts, retention }) => facts.role === 'original' && retention === 'permanent');
  if (others.length === 0 && (found.record.permanent || !isPermanent)) return;
  if (isPermanent) {
    const temporary = owned.filter(({ retention }) => retention === 'temporary');
    await applyRetention(
      ctx,
      id,
      temporary.map(({ name }) => ({ name, mirrorName: name })),
      'permanent',
      new Set(),
    );
  }
  await ctx.records.update(found, (record) => ({
    ...record,
    permanent: isPermanent || record.permanent,
    relatedFiles: [...(record.relatedFiles ?? []), ...others],
  }));
}

/** Rebuilds missing records and the expiry index from what the blobs say about themselves. Reads both whole stores. */
export async function reindex(ctx: Context): Promise<ReindexReport> {
  const [primary, mirror = []] = await Promise.all([ctx.primary.list(), ctx.mirror?.list()]);
  const mirrored = new Set(mirror.map(({ name }) => name));
  const blobs = [...new Map([...mirror, ...primary].map((blob) => [blob.name, blob])).values()];
  blobs.sort((a, b) => (b.facts.storedAt ?? 0) - (a.facts.storedAt ?? 0) || b.modifiedAt - a.modifiedAt);

  const byOwner = new Map<string, { id: RecordId; owned: BlobInfo[] }>();
  for (const blob of blobs) {
    const id = ownerOf(blob.facts);
    if (!id) continue;
    const group = byOwner.get(JSON.stringify(id)) ?? { id, owned: [] };
    byOwner.set(JSON.stringify(id), group);
    group.owned.push(blob);
  }

  const report = { blobs: blobs.length, rebuilt: 0, present: 0 };
  await inParallel([...byOwner.values()], ({ id, owned }) =>
    withRecordLock(ctx, id, async () => {
      const tagged = await withRetention(ctx, owned);
      const record = (await ctx.records.findOwn(id)) ? 'present' : await recordFrom(ctx, id, tagged, mirrored);
      if (record === 'present') report.present++;
      else if (record && (await ctx.records.create(id, record))) report.rebuilt++;
      await takeInOthers(ctx, id, tagged);
    }),
  );
  // After the records, so that cleanup never meets a file without the record that may protect it.
  const expiring = blobs.filter(({ facts }) => facts.expiresAt !== undefined);
  await inParallel(expiring, ({ name, facts }) => scheduleExpiry(ctx, name, facts));
  return report;
}
