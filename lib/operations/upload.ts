import { asOperation, type Context } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';
import { keepFile, type KeepRequest } from '../files/keep-file.js';
import type { LocalFile } from '../files/local-file.js';

export function upload(ctx: Context, file: LocalFile, request: KeepRequest): Promise<FileReply> {
  return asOperation(ctx, 'upload', request.requestId, async () => {
    const warnings = new Set<string>();
    return fileReply(ctx, await keepFile(ctx, file, request, warnings), warnings);
  });
}
