import { inParallel } from '../async/in-parallel.js';
import { LIFETIMES } from '../limits.js';
import type { RecordId } from '../records/record-keys.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import type { Retention } from '../storage/types.js';
import type { Context } from '../operations/context.js';
import type { Copy } from './record-copies.js';
import { scheduleExpiry, tryMirror } from './store-blob.js';

/**
 * Tags the copies in both stores, and returns the names missing from the primary. The last copy is tagged only after
 * the others, so a failure part of the way leaves a record's current file as it was. Hold the record's lock.
 */
export async function applyRetention(
  ctx: Context,
  owner: RecordId,
  copies: (Copy & { facts?: BlobFacts })[],
  retention: Retention,
  warnings: Set<string>,
): Promise<string[]> {
  const expiresAt = retention === 'temporary' ? ctx.now() + LIFETIMES.temporaryMs : undefined;
  const tagged = copies.map((copy) => ({ ...copy, facts: { ...copy.facts, ...owner, expiresAt } }));
  const missing: string[] = [];
  for (const group of [tagged.slice(0, -1), tagged.slice(-1)]) {
    await inParallel(group, async ({ name, facts }) => {
      if (retention === 'temporary') await scheduleExpiry(ctx, name, facts);
      if (!(await ctx.primary.update(name, retention, facts))) missing.push(name);
    });
  }
  const { mirror } = ctx;
  if (mirror) {
    await tryMirror(ctx, warnings, () =>
      inParallel(tagged, (copy) => mirror.update(copy.mirrorName, retention, copy.facts)),
    );
  }
  return missing;
}
