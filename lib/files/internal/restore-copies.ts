import type { Copy } from '../../records/file-index.js';
import type { FoundRecord } from '../../records/file-records.js';
import type { BlobFacts } from '../../storage/blob-facts.js';
import type { BlobDescription, BlobInfo } from '../../storage/blob-store.js';
import type { FileStores, Uses } from '../stores.js';
import { describeBlob, ownerOf, tryMirror, writeBlob } from './write-blob.js';

export interface Presence {
  inPrimary: boolean;
  /** Undefined when there is no mirror, or it did not answer. */
  inMirror?: boolean;
}

/** Asks both stores side by side. */
export async function presenceOf(
  ctx: Uses<'primary' | 'mirror' | 'log'>,
  copy: Copy,
  warnings: Set<string>,
): Promise<Presence> {
  const { primary, mirror } = ctx;
  const [inPrimary, inMirror] = await Promise.all([
    primary.exists(copy.name),
    mirror && tryMirror(ctx, warnings, () => mirror.exists(copy.mirrorName)),
  ]);
  return { inPrimary, inMirror };
}

/** The copy keeps the blob's owner and expiry, and takes its retention from the record. */
export function describeCopy(
  ctx: Uses<'now'>,
  blob: BlobInfo,
  { id, record }: FoundRecord,
  role: BlobFacts['role'],
): BlobDescription {
  const description = describeBlob(ctx, blob, { role, ...blob.facts, ...(ownerOf(blob.facts) ?? id) });
  return { ...description, retention: record.permanent ? 'permanent' : 'temporary' };
}

/**
 * Copies a file back from the mirror if the primary lacks it. False only when every store says that it is not there.
 * Hold the hash's lock.
 */
export async function restoreCopy(
  ctx: FileStores,
  found: FoundRecord,
  copy: Copy,
  role: BlobFacts['role'],
): Promise<boolean> {
  const { primary, mirror } = ctx;
  if (await primary.exists(copy.name)) return true;
  const blob = await mirror?.stat(copy.mirrorName);
  if (!mirror || !blob) return false;
  const description = describeCopy(ctx, blob, found, role);
  // Another holder may have made it permanent.
  if ((await mirror.retentionOf(copy.mirrorName)) === 'permanent') description.retention = 'permanent';
  await writeBlob(ctx, copy.name, mirror.read(copy.mirrorName), description);
  ctx.log.info('Restored a file from the mirror');
  return true;
}
