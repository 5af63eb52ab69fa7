import { LIFETIMES } from '../limits.js';
import type { FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import { derivedName } from '../storage/blob-names.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { BlobHeaders } from '../storage/types.js';
import { applyRetention } from './internal/apply-retention.js';
import { withFileLock, withHashLock } from './internal/file-locks.js';
import { readHolder } from './internal/holders.js';
import { removeTemporary } from './internal/remove-temporary.js';
import { describeBlob, discardBlobs, entryFor, mirrorBlob, writeBlob } from './internal/write-blob.js';
import { copyNamed, deletedMeanwhile } from './record-copies.js';
import type { FileStores } from './stores.js';

/** A stored file that something is made from. */
export interface Original {
  name: string;
  facts: BlobFacts;
}

/** A converted file, an extract or a picture, which sits beside its original and shares its retention. */
export interface Derived {
  /** Ends the blob's name. `stemOf` must know it. */
  suffix: string;
  role: 'converted' | 'extract' | 'picture';
  filename?: string;
  headers: BlobHeaders;
  body: BlobBody;
}

/** Stores it as a temporary blob, until `attach` or `keep` gives it to a record. With `warnings` it is also mirrored. */
export async function storeDerived(
  ctx: FileStores,
  original: Original,
  { suffix, role, filename, headers, body }: Derived,
  warnings?: Set<string>,
): Promise<{ name: string; gcs?: string }> {
  const name = derivedName(original.name, suffix);
  const { hash, contextId, storedAt } = original.facts;
  // A permanent original's time may be long past, and cleanup must not take the new blob before it is attached.
  const expiresAt = Math.max(
    original.facts.expiresAt ?? ctx.now() + LIFETIMES.temporaryMs,
    ctx.now() + LIFETIMES.workingMs,
  );
  const description = describeBlob(ctx, headers, { role, filename, hash, contextId, storedAt, expiresAt });
  try {
    await writeBlob(ctx, name, body, description);
    return { name, gcs: warnings && (await mirrorBlob(ctx, name, body, description, warnings)) };
  } catch (error) {
    if (role === 'converted') await discardBlobs(ctx, [name], error);
    throw error;
  }
}

/**
 * Gives derived blobs to their original's record. Making them takes too long to hold the lock, so by now the original
 * may be permanent or have a later expiry, which they then get too. If it is gone they go, and this gives false.
 */
export function attach(
  ctx: FileStores,
  id: RecordId,
  original: Original,
  names: string[],
  change: (record: FileRecord) => FileRecord = (record) => record,
): Promise<boolean> {
  return withHashLock(ctx, id, async () => {
    const [holder, blob] = await Promise.all([readHolder(ctx, id), ctx.primary.stat(original.name)]);
    const held = holder.files.get(original.name);
    if (!held || !blob) {
      await discardBlobs(ctx, names);
      return false;
    }
    const [copies, retention] = [names.map(copyNamed), held.isPermanent ? 'permanent' : 'temporary'] as const;
    await ctx.index.claim(id, copies, retention);
    const { expiresAt } = blob.facts;
    if (held.isPermanent || expiresAt !== original.facts.expiresAt)
      await applyRetention(
        ctx,
        copies.map((copy) => ({ ...copy, retention, facts: { ...id, expiresAt } })),
      );
    await Promise.all(names.map((name) => ctx.index.unlistBlob(id.contextId, name)));
    const found = await ctx.records.findOwn(id);
    if (found) await ctx.records.update(found, change);
    return true;
  });
}

/**
 * Makes blobs go when `source` is deleted: a job's result, audio chunks, or a fetch's cached copy. They keep their own
 * expiry. If the source was deleted while they were being made, they are removed and this throws.
 */
export async function tieToSource(ctx: FileStores, source: string, names: string[], contextId?: string): Promise<void> {
  const blob = (await ctx.primary.stat(source)) ?? (await ctx.mirror?.stat(source));
  const tie = async (): Promise<boolean> => {
    const products = names.map((name) => ({ name, contextId }));
    const isStored = (await ctx.primary.exists(source)) || (await ctx.mirror?.exists(source)) === true;
    if (isStored) await ctx.index.addProducts(source, products, ctx.now() + LIFETIMES.temporaryMs, ctx.now());
    return isStored;
  };
  if (blob && (await withFileLock(ctx, entryFor(blob), tie))) return;
  for (const name of names) {
    const product = await ctx.primary.stat(name);
    if (product) await removeTemporary(ctx, entryFor(product), {});
  }
  throw deletedMeanwhile();
}
