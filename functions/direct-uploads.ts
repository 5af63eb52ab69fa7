import type { HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters, readParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { beginUploadSchema, completeUploadSchema } from '../lib/http/schemas.js';
import { beginUpload, completeUpload } from '../lib/operations/direct-upload.js';

export const beginUploadFunction: HttpFunction = {
  name: 'beginUpload',
  route: 'api/uploads',
  methods: ['POST'],
  authLevel: 'function',
  handler: async (call) =>
    jsonReply(await beginUpload(call.ctx, parseParameters(beginUploadSchema, await readParameters(call)))),
};

export const completeUploadFunction: HttpFunction = {
  name: 'completeUpload',
  route: 'api/uploads/{id}/complete',
  methods: ['POST'],
  authLevel: 'function',
  async handler(call) {
    const late = parseParameters(completeUploadSchema, await readParameters(call));
    return jsonReply(await completeUpload(call.ctx, call.path.id ?? '', late));
  },
};
