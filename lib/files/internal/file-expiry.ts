import { LIFETIMES } from '../../limits.js';
import type { FileRecord, FoundRecord } from '../../records/file-records.js';
import type { BlobInfo } from '../../storage/blob-store.js';
import type { FileStores, Uses } from '../stores.js';
import { applyRetention } from './apply-retention.js';
import { familyOf } from './destroy.js';
import { readHolder } from './holders.js';
import { ownerOf } from './write-blob.js';

/** Added to the day that a hash check leaves, so that a file in steady use is rewritten once an hour at most. */
const SLACK_MS = 60 * 60_000;

/** A blob from the service we replace has no time of its own, and the lifecycle policy counts from its last change. */
export function expiryOfBlob({ facts, modifiedAt }: BlobInfo): number {
  return facts.expiresAt ?? modifiedAt + LIFETIMES.temporaryMs;
}

/** Whether the record's `expiresAt` can be handed to a caller without looking at the blob. */
export function isExpiryFarOff(ctx: Uses<'now'>, { permanent, expiresAt }: FileRecord): boolean {
  return permanent ? expiresAt === null : Date.parse(expiresAt ?? '') > ctx.now() + LIFETIMES.afterCheckMs;
}

/** Gives a file that is about to expire another day, and returns the record's `expiresAt`. Hold the hash's lock. */
export async function leaveTimeToLive(
  ctx: FileStores,
  { id, record }: FoundRecord,
  blob: BlobInfo,
  warnings: Set<string>,
): Promise<string | null> {
  if (record.permanent) return null;
  let expiresAt = expiryOfBlob(blob);
  if (expiresAt <= ctx.now() + LIFETIMES.afterCheckMs) {
    // Our cleanup has never had a blob without a time of its own, so that one starts on a whole 30 days.
    const isAdopted = blob.facts.expiresAt === undefined;
    expiresAt = ctx.now() + (isAdopted ? LIFETIMES.temporaryMs : LIFETIMES.afterCheckMs + SLACK_MS);
    // A blob that another holder has made permanent, or that has no tag, outlives that time as it is.
    if ((await ctx.primary.retentionOf(blob.name)) === 'temporary') {
      const family = familyOf(ctx, blob.name, [await readHolder(ctx, id)]);
      const facts = { ...(ownerOf(blob.facts) ?? id), expiresAt };
      await applyRetention(
        ctx,
        family.map((copy) => ({ ...copy, retention: 'temporary', facts })),
        warnings,
      );
    }
  }
  return new Date(expiresAt).toISOString();
}
