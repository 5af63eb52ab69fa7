import { inParallel } from '../async/in-parallel.js';
import { LIFETIMES } from '../limits.js';
import { describeError } from '../logger.js';
import type { ExpiryEntry } from '../records/expiry-index.js';
import { folderOfBlob } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Context } from './context.js';
import { removeUnlessPermanent } from '../files/remove-file.js';

export interface CleanupReport {
  /** False when another run was active. */
  ran: boolean;
  examined: number;
  /** Counts a mirrored file twice. */
  removed: number;
  failed: number;
}

const BATCH_SIZE = 100;
/** A file that cannot be removed waits this long, so that it does not hold up those behind it. */
const RETRY_MS = 10 * 60_000;

async function expiryOf(ctx: Context, entry: ExpiryEntry, blob: BlobInfo | undefined): Promise<number> {
  if (!blob) return Math.min(entry.awaitedUntil ?? 0, ctx.now() + LIFETIMES.workingMs);
  // A blob without facts is a direct upload that was never completed.
  const { role = 'working', expiresAt = blob.modifiedAt + LIFETIMES.workingMs } = blob.facts;
  if (role !== 'working') return expiresAt;
  return Math.max(expiresAt, (await ctx.expiry.lastActivity(folderOfBlob(blob.name))) + LIFETIMES.workingMs);
}

async function collectExpired(ctx: Context, lost: AbortSignal): Promise<CleanupReport> {
  const report = { ran: true, examined: 0, removed: 0, failed: 0 };
  const startedAt = ctx.now();
  while (!ctx.signal.aborted && !lost.aborted) {
    const entries = await ctx.expiry.due(startedAt, BATCH_SIZE);
    if (entries.length === 0) break;
    await Promise.all([ctx.primary.ping(), ctx.mirror?.ping()]);
    await inParallel(entries, async (entry) => {
      report.examined++;
      try {
        const removed = await removeUnlessPermanent(ctx, entry, async (blob) => {
          const expiresAt = await expiryOf(ctx, entry, blob);
          return expiresAt > ctx.now() ? expiresAt : undefined;
        });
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

/** Removes what has expired. Safe to repeat or interrupt, and only one run is active across all instances. */
export async function cleanup(ctx: Context): Promise<CleanupReport> {
  const staleBefore = ctx.now() - LIFETIMES.workingMs;
  await Promise.all([ctx.tempDisk.sweep(staleBefore), ctx.primary.sweep(staleBefore), ctx.state.sweep?.()]);
  const run = await ctx.locks.ifFree(['cleanup'], (lost) => collectExpired(ctx, lost));
  return run?.result ?? { ran: false, examined: 0, removed: 0, failed: 0 };
}
