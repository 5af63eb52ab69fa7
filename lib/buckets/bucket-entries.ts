import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { BUCKETS_FOLDER, withoutExtension } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Context } from '../operations/context.js';

export interface BucketId {
  bucketId: string;
  contextId?: string;
}

/** One file or URL of a bucket: up to three blobs, named `<stem>.source`, `<stem>.text` and `<stem>.refined`. */
export interface BucketEntry {
  /** Starts with the entry's position, so that listing order is upload order. */
  stem: string;
  /** Any one of its blobs: they all carry its name, kind and expiry. */
  described: BlobInfo;
  blobs: Partial<Record<EntryPart, BlobInfo>>;
}

export type EntryPart = 'source' | 'text' | 'refined';

/** Callers invent the id, so it enters the path only as a digest. */
export function bucketFolder({ bucketId, contextId }: BucketId): string {
  return `${BUCKETS_FOLDER}/${digest(bucketId, contextId)}`;
}

export async function listEntries(ctx: Context, id: BucketId): Promise<BucketEntry[]> {
  const entries = new Map<string, BucketEntry>();
  for (const blob of await ctx.primary.list(bucketFolder(id))) {
    const stem = withoutExtension(blob.name);
    const entry = entries.get(stem) ?? { stem, described: blob, blobs: {} };
    entry.blobs[blob.name.slice(stem.length + 1) as EntryPart] = blob;
    entries.set(stem, entry);
  }
  return [...entries.values()].sort((a, b) => (a.stem < b.stem ? -1 : 1));
}

export async function requireEntries(ctx: Context, id: BucketId): Promise<BucketEntry[]> {
  const entries = await listEntries(ctx, id);
  if (entries.length === 0) throw new ServiceError('not_found', `Bucket ${id.bucketId} not found`);
  return entries;
}

/** Held to add files, to store a text and to delete, so that a late text cannot bring a deleted bucket back. */
export function withBucketLock<T>(ctx: Context, id: BucketId, work: () => Promise<T>): Promise<T> {
  return ctx.locks.hold(['bucket', bucketFolder(id)], work, ctx.signal);
}
