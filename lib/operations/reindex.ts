import { inParallel } from '../async/in-parallel.js';
import type { ConvertedFile, FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { derivedName, folderOfBlob } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Context } from './context.js';
import { longLink } from './files/links.js';
import { withRecordLock } from './files/record-copies.js';
import { ownerOf, scheduleExpiry } from './files/store-blob.js';

export interface ReindexReport {
  blobs: number;
  /** Records that were missing and have been written. */
  rebuilt: number;
  /** Records that were already there, and were left as they are. */
  present: number;
}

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
  const others = owned.filter((blob) => blob !== original && blob !== converted);
  const retention = (await ctx.primary.retentionOf(original.name)) ?? (await ctx.mirror?.retentionOf(original.name));
  const { filename } = original.facts;
  return {
    filename,
    displayFilename: filename,
    ...(await fileOf(original)),
    ...id,
    requestId: original.name.includes('/') ? folderOfBlob(original.name) : undefined,
    permanent: retention === 'permanent',
    converted: converted && (await fileOf(converted)),
    relatedFiles: others.length > 0 ? others.map(({ name }) => ({ name })) : undefined,
    timestamp: new Date(ctx.now()).toISOString(),
  };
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
      if (await ctx.records.findOwn(id)) return void report.present++;
      const record = await recordFrom(ctx, id, owned, mirrored);
      if (record && (await ctx.records.create(id, record))) report.rebuilt++;
    }),
  );
  // After the records, so that cleanup never meets a file without the record that may protect it.
  const expiring = blobs.filter(({ facts }) => facts.expiresAt !== undefined);
  await inParallel(expiring, ({ name, facts }) => scheduleExpiry(ctx, name, facts));
  return report;
}
