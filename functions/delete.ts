import { ServiceError } from '../lib/errors.js';
import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters, readParameters, type RawParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { deleteSchema, PASS_ID } from '../lib/http/schemas.js';
import { deleteByHash, deleteByRequest } from '../lib/operations/delete.js';

export async function answerDelete({ ctx }: Call, raw: RawParameters, { wrapList = false } = {}): Promise<Response> {
  const { requestId, hash, contextId } = parseParameters(deleteSchema, raw);
  if (requestId !== undefined) {
    const deleted = await deleteByRequest(ctx, { requestId, hash, contextId });
    return jsonReply(wrapList ? { body: deleted } : deleted);
  }
  if (hash === undefined) throw new ServiceError('invalid_parameter', PASS_ID);
  return jsonReply(await deleteByHash(ctx, { hash, contextId }));
}

export const deleteFunction: HttpFunction = {
  name: 'delete',
  route: 'api/delete',
  methods: ['DELETE'],
  authLevel: 'function',
  handler: async (call) => answerDelete(call, await readParameters(call)),
};
