import { inParallel } from '../../async/in-parallel.js';
import type { ExpiryEntry } from '../../records/expiry-index.js';
import { isDerived, stemOf } from '../../storage/blob-names.js';
import type { BlobInfo } from '../../storage/blob-store.js';
import type { FileStores } from '../stores.js';
import { destroy, familyOf, type RemovedBlob } from './destroy.js';
import { withFileLock } from './file-locks.js';
import { candidatesFor, keepsForGood } from './holders.js';
import { entryFor, ownerOf, scheduleExpiry } from './write-blob.js';

/** Why a temporary blob is to go. Everything is decided under the blob's lock. */
export interface Removal {
  /** The context that asks. It is refused whatever another context, or an unscoped record, holds. */
  contextId?: string;
  /** Says whether the blob must stay for some other reason. */
  spares?(holderContexts: (string | undefined)[]): Promise<boolean>;
  /** For cleanup: when the blob expires, if that is still to come. It is undefined when no store has it. */
  notBefore?(blob: BlobInfo | undefined): Promise<number | undefined>;
}

/** The blob has become an upload since it was listed as a working file, so another lock guards it now. */
class Adopted {
  constructor(readonly entry: ExpiryEntry) {}
}

async function removeLocked(ctx: FileStores, entry: ExpiryEntry, removal: Removal): Promise<RemovedBlob[] | Adopted> {
  const { primary, mirror } = ctx;
  const { name } = entry;
  const [inPrimary, tag] = await Promise.all([primary.stat(name), primary.retentionOf(name)]);
  // A direct upload that was never completed says whatever its sender chose, but a link cannot set a tag.
  if (inPrimary && tag === undefined) inPrimary.facts = {};
  const owner = inPrimary && ownerOf(inPrimary.facts);
  if (owner && owner.hash !== entry.owner?.hash) {
    if (tag === 'temporary') await scheduleExpiry(ctx, name, inPrimary.facts);
    await ctx.expiry.forget(entry);
    return new Adopted(entryFor(inPrimary));
  }

  const candidates = await candidatesFor(ctx, name, [entry.owner, owner]);
  const holders = candidates.filter(({ files }) => files.has(name));
  const { mirrorName } = familyOf(ctx, name, holders).at(-1)!;
  const blob = inPrimary ?? (await mirror?.stat(mirrorName));
  const retention = inPrimary || holders.length > 0 ? tag : await mirror?.retentionOf(mirrorName);
  if (retention === 'permanent' || holders.some((holder) => keepsForGood(holder, name))) {
    // Otherwise the lifecycle policy would take a file whose record promises to keep it.
    if (tag === 'temporary') await primary.update(name, 'permanent', {});
    await ctx.expiry.forget(entry);
    return [];
  }
  const notBefore = await removal.notBefore?.(blob);
  if (notBefore !== undefined) {
    await ctx.expiry.schedule(entry, notBefore);
    return [];
  }
  const contexts = holders.map(({ id }) => id.contextId);
  if (blob?.facts.contextId !== undefined) contexts.push(blob.facts.contextId);
  const { contextId } = removal;
  if (contextId !== undefined && contexts.some((other) => other !== contextId)) return [];
  if (await removal.spares?.(contexts)) return [];

  // When a file only expires, a job's result and the like keep the life that they were promised.
  const products = removal.notBefore ? [] : await removeProducts(ctx, entry, { contextId });
  return [...products, ...(await destroy(ctx, entry, candidates))];
}

/** Removes a blob, with the records that point at it, unless it is permanent by its tag or for any of its holders. */
export async function removeTemporary(ctx: FileStores, entry: ExpiryEntry, removal: Removal): Promise<RemovedBlob[]> {
  const outcome = await withFileLock(ctx, entry, () => removeLocked(ctx, entry, removal));
  return outcome instanceof Adopted ? removeTemporary(ctx, outcome.entry, removal) : outcome;
}

/** Removes what was made from a file: all of it, or with `onlyOwn` what that context made. Hold the file's lock. */
export async function removeProducts(
  ctx: FileStores,
  source: ExpiryEntry,
  { contextId, onlyOwn = false }: { contextId?: string; onlyOwn?: boolean },
): Promise<RemovedBlob[]> {
  const products = isDerived(source.name) ? [] : await ctx.index.productsOf(source.name);
  const doomed = products.filter((product) => !onlyOwn || product.contextId === contextId);
  const removed = await inParallel(doomed, async (product) => {
    const blob = await ctx.primary.stat(product.name);
    const entry: ExpiryEntry = blob ? entryFor(blob) : product;
    // A copy that another context has fetched is held by its record, and is that context's to delete.
    const removal = { contextId: entry.owner?.contextId === undefined ? undefined : contextId };
    const sharesLock = !source.owner && stemOf(product.name) === stemOf(source.name);
    const outcome = await (sharesLock ? removeLocked : removeTemporary)(ctx, entry, removal);
    await ctx.index.removeProduct(source.name, product);
    return outcome instanceof Adopted ? [] : outcome;
  });
  return removed.flat();
}
