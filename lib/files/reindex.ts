import { collectBytes } from '../async/byte-streams.js';
import { ignore } from '../async/deadline.js';
import { inParallel } from '../async/in-parallel.js';
import { isSameId, type RecordId } from '../records/record-keys.js';
import { isDerived, JOBS_FOLDER, stemOf } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { withFileLock, withHashLock } from './internal/file-locks.js';
import { readHolder } from './internal/holders.js';
import { rebuildRecord } from './internal/rebuild-record.js';
import { entryFor, ownerOf, scheduleExpiry } from './internal/write-blob.js';
import type { FileStores } from './stores.js';

export interface ReindexReport {
  blobs: number;
  /** Records that were missing and have been written. */
  rebuilt: number;
  /** Records that were already there. Each has gained any of its files that it did not know of. */
  present: number;
}

/** Lists every record in its context, those that Cortex wrote too, and notes which hold a blob that is not theirs. */
async function indexRecords(ctx: FileStores, blobs: Map<string, BlobInfo>): Promise<void> {
  await inParallel(await ctx.records.everyId(), async (id) => {
    await ctx.index.listHash(id);
    for (const name of (await readHolder(ctx, id)).files.keys()) {
      const blob = blobs.get(name);
      if (blob && !isSameId(id, ownerOf(blob.facts))) await ctx.index.addBorrower(name, id);
    }
  });
}

/** The first stored format left a fetched URL with a query out of the blob, and kept it in the expiry index alone. */
async function learnOwnersFromExpiry(ctx: FileStores, blobs: Map<string, BlobInfo>): Promise<void> {
  for (const { name, owner } of await ctx.expiry.everyEntry()) {
    const facts = blobs.get(name)?.facts;
    if (owner && facts?.role && facts.hash === undefined) Object.assign(facts, owner);
  }
}

function groupByOwner(blobs: BlobInfo[]): { id: RecordId; owned: BlobInfo[] }[] {
  const groups = new Map<string, { id: RecordId; owned: BlobInfo[] }>();
  for (const blob of blobs) {
    const id = ownerOf(blob.facts);
    if (!id) continue;
    const group = groups.get(JSON.stringify(id)) ?? { id, owned: [] };
    groups.set(JSON.stringify(id), group);
    group.owned.push(blob);
  }
  return [...groups.values()];
}

/** A job's result names the stored file that it was read from, or the context that it fetched for. */
async function originOfResult(ctx: FileStores, name: string): Promise<{ source?: string; contextId?: string }> {
  const outcome = await collectBytes(ctx.primary.read(name))
    .then((bytes) => JSON.parse(bytes.toString()) as unknown)
    .catch(ignore);
  const { uri, contextId } = (outcome as { result?: { uri?: string; contextId?: string } } | undefined)?.result ?? {};
  return { source: ctx.links.nameIn(uri ?? ''), contextId };
}

/** Lists a blob that has no hash in its context, and ties it to the file that it was made from. */
async function indexLooseBlob(
  ctx: FileStores,
  { name, facts }: BlobInfo,
  originals: Map<string, string>,
): Promise<void> {
  const isResult = name.startsWith(`${JOBS_FOLDER}/`) && name.endsWith('-result.json');
  const origin = isResult ? await originOfResult(ctx, name) : { source: isDerived(name) ? name : undefined };
  const contextId = facts.contextId ?? ('contextId' in origin ? origin.contextId : undefined);
  const source = origin.source && originals.get(stemOf(origin.source));
  await ctx.index.listBlob(contextId, name);
  if (source) await ctx.index.addProducts(source, [{ name, contextId }], facts.expiresAt!, ctx.now());
}

/** Writing a blob's metadata again seals an owner that an earlier release left for any holder of its link to read. */
function sealOwner(ctx: FileStores, blob: BlobInfo): Promise<void> {
  return withFileLock(ctx, entryFor(blob), async () => {
    const retention = await ctx.primary.retentionOf(blob.name);
    if (retention) await ctx.primary.update(blob.name, retention, {});
  });
}

/** Rebuilds missing records and every index, from the blobs and the records that are there. Reads all stores whole. */
export async function reindex(ctx: FileStores): Promise<ReindexReport> {
  const [primary, mirror = []] = await Promise.all([ctx.primary.list(), ctx.mirror?.list()]);
  const mirrored = new Set(mirror.map(({ name }) => name));
  const byName = new Map([...mirror, ...primary].map((blob) => [blob.name, blob]));
  const blobs = [...byName.values()];

  await learnOwnersFromExpiry(ctx, byName);
  await indexRecords(ctx, byName);
  const report = { blobs: blobs.length, rebuilt: 0, present: 0 };
  await inParallel(groupByOwner(blobs), async ({ id, owned }) => {
    const outcome = await withHashLock(ctx, id, () => rebuildRecord(ctx, id, owned, mirrored));
    if (outcome) report[outcome]++;
  });
  const expiring = blobs.filter(({ facts }) => facts.expiresAt !== undefined);
  const originals = new Map(blobs.filter(({ name }) => !isDerived(name)).map(({ name }) => [stemOf(name), name]));
  await inParallel(
    expiring.filter(({ facts }) => !ownerOf(facts)),
    (blob) => indexLooseBlob(ctx, blob, originals),
  );
  await inParallel(
    primary.filter((blob) => blob.showsOwner),
    (blob) => sealOwner(ctx, blob),
  );
  // After the records, so that cleanup never meets a file without the record that may protect it.
  await inParallel(expiring, ({ name, facts }) => scheduleExpiry(ctx, name, facts));
  return report;
}
