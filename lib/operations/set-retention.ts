import { fileNotFound } from '../files/record-copies.js';
import { changeRetention } from '../files/set-retention.js';
import type { FileStores } from '../files/stores.js';
import type { Retention } from '../storage/types.js';
import type { HashRequest } from './check-hash.js';
import { asOperation, type OperationScope } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';

export interface RetentionReply extends FileReply {
  retention: Retention;
}

export function setRetention(
  ctx: OperationScope & FileStores,
  request: HashRequest & { retention: Retention },
): Promise<RetentionReply> {
  const { hash, contextId, retention } = request;
  return asOperation(ctx, 'setRetention', request, async () => {
    const warnings = new Set<string>();
    const record = await changeRetention(ctx, { hash, contextId }, retention, warnings);
    if (!record) throw fileNotFound(hash);
    return {
      ...(await fileReply(ctx, record, warnings)),
      hash,
      retention,
      message: `File retention set to ${retention}`,
    };
  });
}
