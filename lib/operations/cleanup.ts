import { expireFiles, type ExpiryReport } from '../files/expire.js';
import type { IntakeStores } from '../files/stores.js';
import { LIFETIMES } from '../limits.js';
import type { OperationScope } from './context.js';

export interface CleanupReport extends ExpiryReport {
  /** False when another run was active. */
  ran: boolean;
}

/** Removes what has expired. Safe to repeat or interrupt, and only one run is active across all instances. */
export async function cleanup(ctx: IntakeStores & Pick<OperationScope, 'state'>): Promise<CleanupReport> {
  const staleBefore = ctx.now() - LIFETIMES.workingMs;
  await Promise.all([ctx.tempDisk.sweep(staleBefore), ctx.primary.sweep(staleBefore), ctx.state.sweep?.()]);
  const run = await ctx.locks.ifFree(['cleanup'], (lost) =>
    expireFiles({ ...ctx, signal: AbortSignal.any([ctx.signal, lost]) }),
  );
  return { ran: run !== undefined, examined: 0, removed: 0, failed: 0, ...run?.result };
}
