import { inParallel } from '../../async/in-parallel.js';
import type { Copy } from '../../records/file-index.js';
import type { BlobFacts } from '../../storage/blob-facts.js';
import type { Retention } from '../../storage/types.js';
import type { Uses } from '../stores.js';
import { scheduleExpiry, tryMirror } from './write-blob.js';

/** `facts` name the blob's owner, and for a temporary blob say when it expires. */
export interface Tagging extends Copy {
  retention: Retention;
  facts: BlobFacts;
}

/**
 * Tags blobs in both stores. The last is tagged only after the others, so that a failure part of the way leaves a
 * record's current file as it was. Hold the hash's lock.
 */
export async function applyRetention(
  ctx: Uses<'primary' | 'mirror' | 'expiry' | 'now' | 'log'>,
  taggings: Tagging[],
  warnings = new Set<string>(),
): Promise<void> {
  for (const group of [taggings.slice(0, -1), taggings.slice(-1)]) {
    await inParallel(group, async ({ name, retention, facts }) => {
      if (retention === 'temporary') await scheduleExpiry(ctx, name, facts);
      await ctx.primary.update(name, retention, facts);
    });
  }
  const { mirror } = ctx;
  if (!mirror) return;
  await tryMirror(ctx, warnings, () =>
    inParallel(taggings, ({ mirrorName, retention, facts }) => mirror.update(mirrorName, retention, facts)),
  );
}
