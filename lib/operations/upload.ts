import type { KeepRequest } from '../files/keep.js';
import type { LocalFile } from '../files/local-file.js';
import { keepAndComplete, type CompletionParts } from './complete-file.js';
import { asOperation, type OperationScope } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';

export function upload(
  ctx: OperationScope & CompletionParts,
  file: LocalFile,
  request: KeepRequest,
): Promise<FileReply> {
  return asOperation(ctx, 'upload', request, async () => {
    const warnings = new Set<string>();
    return fileReply(ctx, await keepAndComplete(ctx, file, request, warnings), warnings);
  });
}
