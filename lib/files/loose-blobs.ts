// Blobs that no record holds: audio chunks, saved text, buckets' entries and jobs' files. They always expire.
import { LIFETIMES } from '../limits.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import type { BlobBody, BlobInfo } from '../storage/blob-store.js';
import type { BlobHeaders } from '../storage/types.js';
import { describeBlob, entryFor, mirrorBlob, scheduleExpiry, writeBlob } from './internal/write-blob.js';
import type { FileStores, Uses } from './stores.js';

export { discardBlobs } from './internal/write-blob.js';

export interface LooseBlob {
  name: string;
  headers: BlobHeaders;
  /** With a `contextId`, an erase of that context reaches the blob. */
  facts: Omit<BlobFacts, 'hash'>;
}

export async function storeLoose(
  ctx: Uses<'primary' | 'expiry' | 'index' | 'now' | 'signal'>,
  { name, headers, facts }: LooseBlob,
  body: BlobBody,
): Promise<BlobFacts> {
  const description = describeBlob(ctx, headers, facts);
  await writeBlob(ctx, name, body, description);
  return description.facts;
}

/** Stores it in both stores, and returns its `gs://` address if the mirror took it. */
export async function storeMirrored(
  ctx: FileStores,
  { name, headers, facts }: LooseBlob,
  open: () => BlobBody,
  warnings: Set<string>,
): Promise<string | undefined> {
  const description = describeBlob(ctx, headers, facts);
  await writeBlob(ctx, name, open(), description);
  return mirrorBlob(ctx, name, open(), description, warnings);
}

/** For a blob that is in the primary store alone. */
export async function removeLoose(ctx: Uses<'primary' | 'expiry' | 'index'>, blob: BlobInfo): Promise<void> {
  await ctx.primary.delete(blob.name);
  await Promise.all([ctx.expiry.forget(entryFor(blob)), ctx.index.unlistBlob(blob.facts.contextId, blob.name)]);
}

/** Starts a fresh 30 days. */
export async function renewLoose(ctx: Uses<'primary' | 'expiry' | 'now'>, { name, facts }: BlobInfo): Promise<void> {
  const expiresAt = ctx.now() + LIFETIMES.temporaryMs;
  await scheduleExpiry(ctx, name, { ...facts, expiresAt });
  await ctx.primary.update(name, 'temporary', { expiresAt });
}

/** Lets an erase reach a blob that an earlier release stored without saying whose it was. */
export function listInContext(ctx: Uses<'index'>, name: string, contextId: string): Promise<void> {
  return ctx.index.listBlob(contextId, name);
}
