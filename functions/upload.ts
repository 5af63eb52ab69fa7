import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { isMultipart, parseParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { uploadSchema } from '../lib/http/schemas.js';
import { upload } from '../lib/operations/upload.js';
import { noFile, withPostedFile, type Posted } from './shared/posted-file.js';

export async function answerUpload({ ctx }: Call, posted: Posted): Promise<Response> {
  const file = posted.file();
  const { requestId = posted.generatedRequestId, hash, contextId } = parseParameters(uploadSchema, posted.raw);
  return jsonReply(await upload(ctx, file, { requestId, hash, contextId, onAdopted: posted.onAdopted }));
}

export const uploadFunction: HttpFunction = {
  name: 'upload',
  route: 'api/upload',
  methods: ['POST'],
  authLevel: 'function',
  async handler(call) {
    if (!call.body.isPresent || !isMultipart(call.request)) throw noFile();
    return withPostedFile(call, (posted) => answerUpload(call, posted));
  },
};
