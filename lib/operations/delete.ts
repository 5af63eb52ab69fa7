import { fileNotFound } from '../files/record-copies.js';
import { clearRecord, removeByHash, removeFolder } from '../files/remove.js';
import type { FileStores } from '../files/stores.js';
import { folderOf } from '../storage/blob-names.js';
import type { HashRequest } from './check-hash.js';
import { asOperation, type OperationScope } from './context.js';

export interface HashDeleteReply {
  message: string;
  deleted: {
    hash: string;
    filename: string;
    displayFilename: string;
    deleted: { provider: 'primary' | 'backup'; result: string }[];
  };
}

export function deleteByHash(
  ctx: OperationScope & FileStores,
  { hash, contextId }: HashRequest,
): Promise<HashDeleteReply> {
  return asOperation(ctx, 'delete', { contextId }, async () => {
    const removal = await removeByHash(ctx, { hash, contextId });
    if (!removal) throw fileNotFound(hash);
    const { filename, removed } = removal;
    const deleted = (['primary', 'backup'] as const).flatMap((provider) =>
      removed.filter((blob) => blob.provider === provider).map(({ address }) => ({ provider, result: address })),
    );
    return {
      message: `File with hash ${hash} deleted successfully`,
      deleted: { hash, filename, displayFilename: filename, deleted },
    };
  });
}

/** Returns the addresses of what was removed. With a `hash`, that record goes too, unless its file is permanent. */
export function deleteByRequest(
  ctx: OperationScope & FileStores,
  request: Partial<HashRequest> & { requestId: string },
): Promise<string[]> {
  const { requestId, hash, contextId } = request;
  return asOperation(ctx, 'delete', request, async () => {
    const removed = await removeFolder(ctx, folderOf(requestId), contextId);
    if (hash !== undefined) await clearRecord(ctx, { hash, contextId }, ({ permanent }) => permanent === true);
    return removed;
  });
}
