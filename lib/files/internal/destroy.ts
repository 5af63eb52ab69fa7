import { inParallel } from '../../async/in-parallel.js';
import type { ExpiryEntry } from '../../records/expiry-index.js';
import type { Copy } from '../../records/file-index.js';
import { isSameId, type RecordId } from '../../records/record-keys.js';
import { isDerived } from '../../storage/blob-names.js';
import { copiesOf, copyNamed, copyOf } from '../record-copies.js';
import type { FileStores } from '../stores.js';
import { derivedFrom, unlistIfEmpty, type Holder } from './holders.js';

export interface RemovedBlob {
  name: string;
  provider: 'primary' | 'backup';
  address: string;
}

/** The file last, after everything that any holder has made from it. */
export function familyOf(ctx: FileStores, name: string, holders: Holder[]): Copy[] {
  const derived = new Map(holders.flatMap((holder) => derivedFrom(ctx, holder, name)).map((copy) => [copy.name, copy]));
  const known = holders.flatMap(({ files }) => files.get(name) ?? []);
  return [...derived.values(), known.find(({ mirrorName }) => mirrorName !== name) ?? copyNamed(name)];
}

/** Takes the blobs out of a holder's records and claims. False if Cortex has just made a record permanent. */
async function forgetIn(ctx: FileStores, holder: Holder, gone: Set<string>, sparePermanent: boolean): Promise<boolean> {
  const isGone = (file?: { name: string }): boolean => gone.has(file?.name ?? '');
  for (const found of holder.records) {
    const copies = copiesOf(ctx, found.record);
    if (!copies.some(isGone)) continue;
    // The record goes with its current file, and its earlier versions must stay within reach of a delete by hash.
    const kind = found.record.permanent ? 'permanent' : 'temporary';
    const remaining = copies.filter((copy) => !isGone(copy));
    if (isGone(copyOf(ctx, found.record))) await ctx.index.claim(holder.id, remaining, kind);
    const record = await ctx.records.update(found, (current) => {
      if (current.permanent && sparePermanent) return current;
      if (isGone(copyOf(ctx, current))) return undefined;
      const relatedFiles = current.relatedFiles?.filter((file) => !isGone(file));
      return relatedFiles?.length === current.relatedFiles?.length ? current : { ...current, relatedFiles };
    });
    if (record?.permanent && sparePermanent) return false;
  }
  await ctx.index.unclaim(holder.id, holder.claims.filter(isGone));
  await unlistIfEmpty(ctx, holder.id);
  return true;
}

/**
 * Removes a blob from both stores, with what was derived from it and the records that point at it. Whether that is
 * allowed has been decided, under the lock. `deleter` is deleting by hash: it may take a permanent file, and removes
 * its own records afterwards, so that a delete which half fails can be repeated.
 */
export async function destroy(
  ctx: FileStores,
  entry: ExpiryEntry,
  candidates: Holder[],
  deleter?: RecordId,
): Promise<RemovedBlob[]> {
  const { primary, mirror } = ctx;
  const family = familyOf(ctx, entry.name, candidates);
  const gone = new Set(family.map(({ name }) => name));
  const removed: RemovedBlob[] = [];
  await inParallel(family, async ({ name, mirrorName }) => {
    if (mirror && (await mirror.delete(mirrorName)) === 'deleted')
      removed.push({ name, provider: 'backup', address: await mirror.urlOf(mirrorName) });
  });
  const others = candidates.filter(({ id }) => !isSameId(id, deleter));
  if ((await inParallel(others, (holder) => forgetIn(ctx, holder, gone, !deleter))).includes(false)) return [];

  // The file itself goes last: while it is there, a repeat of the call finds the rest.
  for (const group of [family.slice(0, -1), family.slice(-1)]) {
    await inParallel(group, async ({ name }) => {
      const outcome = await primary.delete(name, { sparePermanent: !deleter && name === entry.name });
      if (outcome === 'deleted') removed.push({ name, provider: 'primary', address: await primary.urlOf(name) });
      const owners = candidates.filter(({ files }) => files.has(name)).map(({ id }) => ({ name, owner: id }));
      await inParallel([...owners, { ...entry, name }], (listed) => ctx.expiry.forget(listed));
      await ctx.index.unlistBlob(entry.owner?.contextId ?? entry.contextId, name);
    });
  }
  if (!isDerived(entry.name)) await ctx.index.forgetFile(entry.name);
  return removed;
}
