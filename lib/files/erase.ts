import { inParallel } from '../async/in-parallel.js';
import { stemOf } from '../storage/blob-names.js';
import { removeTemporary } from './internal/remove-temporary.js';
import { entryFor } from './internal/write-blob.js';
import { hashesOf } from './list.js';
import { removeByHash } from './remove.js';
import type { FileStores } from './stores.js';

/** What a caller would count as a file of its own, unlike what was made from one. */
const COUNTED_ROLES: readonly unknown[] = ['original', 'text', 'bucket-file', 'bucket-media', 'bucket-url'];

/** A later round collects what calls under way stored during the one before. A context still in use has no last one. */
const ROUNDS = 3;

/** The stem of the file that went, if it counts as one. */
async function eraseBlob(ctx: FileStores, name: string, contextId: string): Promise<string[]> {
  const blob = await ctx.primary.stat(name);
  const entry = blob && (await ctx.primary.retentionOf(name)) ? entryFor(blob) : { name, contextId };
  const removed = await removeTemporary(ctx, entry, { contextId });
  await ctx.index.unlistBlob(contextId, name);
  return removed.length > 0 && COUNTED_ROLES.includes(blob?.facts.role) ? [stemOf(name)] : [];
}

/** Removes all that a context has stored, but for files that others hold too. Returns how many files it had. */
export async function eraseFiles(ctx: FileStores, contextId: string): Promise<number> {
  await Promise.all([ctx.primary.ping(), ctx.mirror?.ping()]);
  const counted = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    const hashes = await hashesOf(ctx, contextId);
    await inParallel(hashes, async (hash) => {
      if (await removeByHash(ctx, { hash, contextId }, { isErasing: true })) counted.add(`hash ${hash}`);
    });
    const names = await ctx.index.blobsOf(contextId);
    for (const stem of (await inParallel(names, (name) => eraseBlob(ctx, name, contextId))).flat()) counted.add(stem);
    if (hashes.length + names.length === 0) break;
  }
  return counted.size;
}
