// Blobs that a caller writes straight into storage, through a signed link.
import { tooLarge } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { LIFETIMES } from '../limits.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { withFileLock } from './internal/file-locks.js';
import { discardBlobs } from './internal/write-blob.js';
import { mustNotBeEmpty } from './local-file.js';
import type { FileStores, Uses } from './stores.js';

export interface AwaitedBlob {
  name: string;
  contextId?: string;
  /** The blob may still appear until then. */
  expiresAt: number;
  /** When given, a blob of any other size is refused. */
  size?: number;
}

/** Lists the blob for cleanup and in its context before its link is handed out. */
export async function awaitBlob(ctx: Uses<'primary' | 'expiry' | 'index' | 'now'>, blob: AwaitedBlob): Promise<void> {
  const { name, contextId, expiresAt } = blob;
  await Promise.all([ctx.index.mustHaveRoom(), ctx.primary.mustHaveRoom()]);
  await ctx.expiry.schedule({ name, contextId, awaitedUntil: expiresAt }, ctx.now() + LIFETIMES.workingMs);
  await ctx.index.listBlob(contextId, name);
}

function mustHaveRightSize(blob: BlobInfo, announced: number | undefined, maxBytes: number): void {
  mustNotBeEmpty(blob);
  if (blob.size > maxBytes) throw tooLarge('The file', maxBytes);
  if (announced === undefined || blob.size === announced) return;
  throw new ServiceError('invalid_file', `Invalid file: ${announced} bytes were announced but ${blob.size} arrived`);
}

/** Checks the size and restarts the blob's clock, under the lock that cleanup would need to remove it. */
export function acceptBlob(
  ctx: FileStores,
  { name, size, contextId }: AwaitedBlob,
  maxBytes: number,
): Promise<BlobInfo> {
  return withFileLock(ctx, { name }, async () => {
    const blob = await ctx.primary.stat(name);
    if (!blob) throw new ServiceError('conflict', 'Nothing has been uploaded to the link yet');
    try {
      mustHaveRightSize(blob, size, maxBytes);
    } catch (error) {
      await discardBlobs(ctx, [name]);
      throw error;
    }
    // Described anew, because whoever had the link could set any metadata.
    const facts = { role: 'working', contextId, expiresAt: ctx.now() + LIFETIMES.workingMs } as const;
    await ctx.primary.update(name, 'temporary', facts, { contentType: blob.contentType });
    return { ...blob, facts };
  });
}
