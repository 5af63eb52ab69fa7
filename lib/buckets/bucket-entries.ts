import { inParallel } from '../async/in-parallel.js';
import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { listInContext, removeLoose } from '../files/loose-blobs.js';
import type { IntakeStores, Uses } from '../files/stores.js';
import type { JobParts } from '../jobs/job-parts.js';
import { BUCKETS_FOLDER, withoutExtension } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { TextParts } from '../text/text-parts.js';

/** What it takes to store a bucket's files, read them, and leave slow ones to a job. */
export type BucketParts = IntakeStores & TextParts & JobParts;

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

export async function listEntries(ctx: Uses<'primary' | 'index'>, id: BucketId): Promise<BucketEntry[]> {
  const entries = new Map<string, BucketEntry>();
  const blobs = await ctx.primary.list(bucketFolder(id));
  // The first stored format kept only the digest, so a call that names the bucket is the one chance to learn its context.
  const unlisted = blobs.filter(({ facts }) => facts.contextId !== id.contextId);
  await inParallel(unlisted, ({ name }) => listInContext(ctx, name, id.contextId!));
  for (const blob of blobs) {
    blob.facts.contextId = id.contextId;
    const stem = withoutExtension(blob.name);
    const entry = entries.get(stem) ?? { stem, described: blob, blobs: {} };
    entry.blobs[blob.name.slice(stem.length + 1) as EntryPart] = blob;
    entries.set(stem, entry);
  }
  return [...entries.values()].sort((a, b) => (a.stem < b.stem ? -1 : 1));
}

export async function requireEntries(ctx: Uses<'primary' | 'index'>, id: BucketId): Promise<BucketEntry[]> {
  const entries = await listEntries(ctx, id);
  if (entries.length === 0) throw new ServiceError('not_found', `Bucket ${id.bucketId} not found`);
  return entries;
}

/** Held to add files, to store a text and to delete, so that a late text cannot bring a deleted bucket back. */
export function withBucketLock<T>(ctx: Uses<'locks' | 'signal'>, id: BucketId, work: () => Promise<T>): Promise<T> {
  return ctx.locks.hold(['bucket', bucketFolder(id)], work, ctx.signal);
}

export function deleteBucket(
  ctx: Uses<'primary' | 'index' | 'expiry' | 'locks' | 'signal'>,
  id: BucketId,
): Promise<void> {
  return withBucketLock(ctx, id, async () => {
    const blobs = (await requireEntries(ctx, id)).flatMap((entry) => Object.values(entry.blobs));
    await inParallel(blobs, (blob) => removeLoose(ctx, blob));
  });
}
