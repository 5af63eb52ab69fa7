import type { HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters, readParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { eraseSchema, listSchema } from '../lib/http/schemas.js';
import { eraseContext, listContext } from '../lib/operations/context-files.js';

export const contextFilesFunction: HttpFunction = {
  name: 'contextFiles',
  route: 'api/files',
  methods: ['GET', 'DELETE'],
  authLevel: 'function',
  async handler(call) {
    const raw = await readParameters(call);
    if (call.request.method === 'GET') return jsonReply(await listContext(call.ctx, parseParameters(listSchema, raw)));
    return jsonReply(await eraseContext(call.ctx, parseParameters(eraseSchema, raw).contextId));
  },
};
