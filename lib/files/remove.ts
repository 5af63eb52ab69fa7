import { inParallel } from '../async/in-parallel.js';
import type { FileRecord } from '../records/file-records.js';
import { isSameId, type RecordId } from '../records/record-keys.js';
import { folderOfBlob } from '../storage/blob-names.js';
import { destroy, familyOf, type RemovedBlob } from './internal/destroy.js';
import { withHashLock } from './internal/file-locks.js';
import { giveRecordsToPinners, handOver } from './internal/hand-over.js';
import {
  candidatesFor,
  derivedFrom,
  keepsForGood,
  othersHolding,
  readHolder,
  retireRecord,
  type Holder,
} from './internal/holders.js';
import { removeProducts, removeTemporary } from './internal/remove-temporary.js';
import { entryFor, ownerOf } from './internal/write-blob.js';
import { copiesOf, filenameOf } from './record-copies.js';
import type { FileStores } from './stores.js';

export interface HashRemoval {
  filename: string;
  /** Empty when others still hold the files. */
  removed: RemovedBlob[];
}

/** Gives up one of the holder's files, and destroys it unless that would harm someone else. */
async function giveUp(ctx: FileStores, holder: Holder, name: string): Promise<HashRemoval> {
  const { id } = holder;
  const blob = await ctx.primary.stat(name);
  const owner = blob && ownerOf(blob.facts);
  const candidates = await candidatesFor(ctx, name, [id, owner]);
  const others = othersHolding(candidates, name, id);
  const isProtectedBy = (other: Holder): boolean =>
    id.contextId !== undefined || keepsForGood(other, name) || isSameId(other.id, owner);
  const [entry, filename] = [{ name, owner: owner ?? id }, blob?.facts.filename ?? ''];
  if (!others.some(isProtectedBy)) {
    await removeProducts(ctx, entry, id);
    return { filename, removed: await destroy(ctx, entry, candidates, id) };
  }
  await removeProducts(ctx, entry, { contextId: id.contextId, onlyOwn: true });
  if (blob) await handOver(ctx, blob, holder, others);
  const derived = await inParallel(familyOf(ctx, name, [holder]).slice(0, -1), (copy) =>
    giveUp(ctx, holder, copy.name),
  );
  await ctx.index.removeBorrower(name, id);
  return { filename, removed: derived.flatMap(({ removed }) => removed) };
}

/** A context that found a file by fallback has nothing of its own to delete. */
async function hasOnlyFallback(ctx: FileStores, { id, records, files }: Holder): Promise<boolean> {
  if (records.length > 0 || id.contextId === undefined) return false;
  const unscoped = await ctx.records.findOwn({ hash: id.hash });
  const shared = new Set(unscoped && copiesOf(ctx, unscoped.record).map(({ name }) => name));
  return [...files.keys()].every((name) => shared.has(name));
}

/**
 * Deletes every version under a hash, permanent or not, with or without a record. Undefined when there is none. The
 * records and claims go last, so that a delete which half fails can be repeated.
 */
export function removeByHash(
  ctx: FileStores,
  id: RecordId,
  { isErasing = false } = {},
): Promise<HashRemoval | undefined> {
  return withHashLock(ctx, id, async () => {
    const holder = await readHolder(ctx, id);
    const [first] = holder.records;
    if (!isErasing && (await hasOnlyFallback(ctx, holder))) return undefined;
    const names = [...holder.files.keys()];
    // A delete sent to a frozen store would still be carried out when it wakes, after we had reported a failure.
    if (names.length > 0 && !isErasing) await Promise.all([ctx.primary.ping(), ctx.mirror?.ping()]);
    if (first) await giveRecordsToPinners(ctx, first);
    const derived = new Set(names.flatMap((name) => derivedFrom(ctx, holder, name)).map(({ name }) => name));
    const versions = names.filter((name) => !derived.has(name));
    const outcomes = await inParallel(versions, (name) => giveUp(ctx, holder, name));
    for (const found of holder.records) await ctx.records.remove(found);
    await ctx.index.unclaim(id, holder.claims);
    await ctx.index.unlistHash(id);
    const removed = outcomes.flatMap((outcome) => outcome.removed);
    const filename = first ? filenameOf(first.record) : outcomes.findLast((outcome) => outcome.filename)?.filename;
    return filename === undefined && removed.length === 0 ? undefined : { filename: filename ?? '', removed };
  });
}

/** The record goes and its files stay, within reach of a later delete by hash. False when no record went. */
export function clearRecord(ctx: FileStores, id: RecordId, spares?: (record: FileRecord) => boolean): Promise<boolean> {
  return withHashLock(ctx, id, async () => {
    const records = (await ctx.records.findEveryOwn(id)).filter(({ record }) => !spares?.(record));
    for (const found of records) {
      await giveRecordsToPinners(ctx, found);
      await retireRecord(ctx, found);
    }
    return records.length > 0;
  });
}

/** Empties a request's folder in both stores, sparing permanent files. Returns the addresses of what was removed. */
export async function removeFolder(ctx: FileStores, folder: string, contextId?: string): Promise<string[]> {
  const [primary, mirrored = []] = await Promise.all([ctx.primary.list(folder), ctx.mirror?.list(folder)]);
  const blobs = new Map([...mirrored, ...primary].map((blob) => [blob.name, blob]));
  const removed = await inParallel([...blobs.values()], (blob) => removeTemporary(ctx, entryFor(blob), { contextId }));
  return removed.flat().flatMap(({ name, address }) => (folderOfBlob(name) === folder ? address : []));
}

/**
 * Removes a temporary file whose text has been saved, unless another context holds it or has been given its link. A
 * caller that names no context speaks for the file's own.
 */
export async function removeSavedOriginal(ctx: FileStores, name: string, contextId?: string): Promise<void> {
  const [blob, retention] = await Promise.all([ctx.primary.stat(name), ctx.primary.retentionOf(name)]);
  if (!blob || retention !== 'temporary') return;
  const caller = contextId ?? blob.facts.contextId;
  await removeTemporary(ctx, entryFor(blob), {
    contextId: caller,
    async spares(holderContexts) {
      const borrowerContexts = (await ctx.index.borrowersOf(name)).map((id) => id.contextId);
      return [...holderContexts, ...borrowerContexts].some((other) => other !== caller);
    },
  });
}
