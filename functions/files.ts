import type { HttpFunction } from '../lib/hosts/http-function.js';
import { textReply } from '../lib/http/replies.js';
import { createLinkedFile, findLinkedFile } from '../lib/files/linked-files.js';
import { blobReply } from './shared/blob-reply.js';

// Both serve local storage only. The link's signature takes the place of the key.

export const filesFunction: HttpFunction = {
  name: 'files',
  route: 'files/{*name}',
  methods: ['GET', 'HEAD'],
  authLevel: 'anonymous',
  handler: async (call) => blobReply(call, await findLinkedFile(call.ctx, call.url)),
};

export const createFileFunction: HttpFunction = {
  name: 'createFile',
  route: 'files/{*name}',
  methods: ['PUT'],
  authLevel: 'anonymous',
  async handler({ ctx, url, body }) {
    await createLinkedFile(ctx, url, () => body.read(ctx.config.maxFileBytes, 'The file'));
    return textReply('', 201);
  },
};
