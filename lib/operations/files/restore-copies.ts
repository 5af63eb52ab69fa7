import { ServiceError } from '../../errors.js';
import type { FoundRecord } from '../../records/file-records.js';
import type { BlobFacts } from '../../storage/blob-facts.js';
import type { BlobDescription, BlobInfo } from '../../storage/blob-store.js';
import type { Context } from '../context.js';
import type { Copy } from './record-copies.js';
import { describeBlob, mirrorBlob, storeBlob, tryMirror } from './store-blob.js';

export interface Presence {
  inPrimary: boolean;
  /** Undefined when there is no mirror, or it did not answer. */
  inMirror?: boolean;
}

/** Asks both stores side by side. */
export async function presenceOf(ctx: Context, copy: Copy, warnings: Set<string>): Promise<Presence> {
  const { primary, mirror } = ctx;
  const [inPrimary, inMirror] = await Promise.all([
    primary.exists(copy.name),
    mirror && tryMirror(ctx, warnings, () => mirror.exists(copy.mirrorName)),
  ]);
  return { inPrimary, inMirror };
}

/** The copy keeps the original's expiry, and takes its retention from the record. */
function describeCopy(
  ctx: Context,
  blob: BlobInfo,
  { id, record }: FoundRecord,
  role: BlobFacts['role'],
): BlobDescription {
  const description = describeBlob(ctx, blob, { role, ...blob.facts, ...id });
  return { ...description, retention: record.permanent ? 'permanent' : 'temporary' };
}

/**
 * Copies a file to whichever store lacks it. Returns undefined only when every store says that it is not there, and
 * otherwise its `gs://` address if the mirror is known to hold it. Hold the record's lock.
 */
export async function restoreCopy(
  ctx: Context,
  found: FoundRecord,
  copy: Copy,
  role: BlobFacts['role'],
  warnings: Set<string>,
): Promise<{ gcs?: string } | undefined> {
  const { primary, mirror } = ctx;
  const { name, mirrorName } = copy;
  const { inPrimary, inMirror } = await presenceOf(ctx, copy, warnings);
  if (!inPrimary) {
    if (mirror && inMirror === undefined) {
      throw new ServiceError('store_unavailable', 'The file can only be in the GCS mirror, which is not available');
    }
    const blob = await mirror?.stat(mirrorName);
    if (!mirror || !blob) return undefined;
    await storeBlob(ctx, name, mirror.read(mirrorName), describeCopy(ctx, blob, found, role));
    ctx.log.info('Restored a file from the mirror');
  } else if (inMirror === false) {
    const blob = await primary.stat(name);
    return {
      gcs:
        blob && (await mirrorBlob(ctx, mirrorName, primary.read(name), describeCopy(ctx, blob, found, role), warnings)),
    };
  }
  return { gcs: inMirror ? await mirror?.urlOf(mirrorName) : undefined };
}
