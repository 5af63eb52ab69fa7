import { ServiceError } from '../errors.js';
import { eraseFiles } from '../files/erase.js';
import { listFiles, type ListedFile } from '../files/list.js';
import type { FileStores } from '../files/stores.js';
import type { JobParts } from '../jobs/job-parts.js';
import { cancelJobsOf } from '../jobs/manage-jobs.js';
import { LIST_LIMITS } from '../limits.js';
import { asOperation, type OperationScope } from './context.js';

export interface ListRequest {
  contextId: string;
  limit?: number;
  cursor?: string;
}

export interface FileList {
  files: ListedFile[];
  cursor?: string;
}

/** A cursor is the last hash of its page, so files that come or go meanwhile shift no other between pages. */
const cursorAfter = (hash: string): string => Buffer.from(hash).toString('base64url');

function hashBefore(cursor: string): string {
  const hash = Buffer.from(cursor, 'base64url').toString();
  if (cursorAfter(hash) === cursor) return hash;
  throw new ServiceError('invalid_parameter', 'The parameter cursor must be the one that the page before gave');
}

export function listContext(ctx: OperationScope & FileStores, request: ListRequest): Promise<FileList> {
  const { contextId, limit = LIST_LIMITS.defaultFiles, cursor } = request;
  return asOperation(ctx, 'listFiles', { contextId }, async () => {
    const { files, lastHash } = await listFiles(
      ctx,
      contextId,
      Math.min(limit, LIST_LIMITS.files),
      cursor && hashBefore(cursor),
    );
    return { files, cursor: lastHash && cursorAfter(lastHash) };
  });
}

/** The jobs go first, since one that ran on would store its result after the erase. */
export function eraseContext(ctx: OperationScope & JobParts, contextId: string): Promise<{ deleted: number }> {
  return asOperation(ctx, 'eraseContext', { contextId }, async () => {
    await cancelJobsOf(ctx, contextId);
    return { deleted: await eraseFiles(ctx, contextId) };
  });
}
