import { inParallel } from '../async/in-parallel.js';
import { LIFETIMES } from '../limits.js';
import { describeError } from '../logger.js';
import type { ExpiryEntry } from '../records/expiry-index.js';
import { folderOfBlob } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { removeTemporary } from './internal/remove-temporary.js';
import type { FileStores, Uses } from './stores.js';

export interface ExpiryReport {
  examined: number;
  /** Counts a mirrored file twice. */
  removed: number;
  failed: number;
}

const BATCH_SIZE = 100;
/** A file that cannot be removed waits this long, so that it does not hold up those behind it. */
const RETRY_MS = 10 * 60_000;

async function expiryOf(ctx: Uses<'expiry' | 'now'>, entry: ExpiryEntry, blob: BlobInfo | undefined): Promise<number> {
  if (!blob) return Math.min(entry.awaitedUntil ?? 0, ctx.now() + LIFETIMES.workingMs);
  // A blob without facts is a direct upload that was never completed.
  const { role = 'working', expiresAt = blob.modifiedAt + LIFETIMES.workingMs } = blob.facts;
  if (role !== 'working') return expiresAt;
  return Math.max(expiresAt, (await ctx.expiry.lastActivity(folderOfBlob(blob.name))) + LIFETIMES.workingMs);
}

/** Removes the blobs whose time is up, with their records. It stops between batches when `ctx.signal` aborts. */
export async function expireFiles(ctx: FileStores): Promise<ExpiryReport> {
  const report = { examined: 0, removed: 0, failed: 0 };
  const startedAt = ctx.now();
  while (!ctx.signal.aborted) {
    const entries = await ctx.expiry.due(startedAt, BATCH_SIZE);
    if (entries.length === 0) break;
    await Promise.all([ctx.primary.ping(), ctx.mirror?.ping()]);
    await inParallel(entries, async (entry) => {
      report.examined++;
      const notBefore = async (blob: BlobInfo | undefined): Promise<number | undefined> => {
        const expiresAt = await expiryOf(ctx, entry, blob);
        return expiresAt > ctx.now() ? expiresAt : undefined;
      };
      try {
        const removed = await removeTemporary(ctx, entry, { notBefore });
        report.removed += removed.length;
      } catch (error) {
        report.failed++;
        ctx.log.warn('An expired file was not removed', { error: describeError(error) });
        await ctx.expiry.schedule(entry, ctx.now() + RETRY_MS);
      }
    });
  }
  return report;
}
