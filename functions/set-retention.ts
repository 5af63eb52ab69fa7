import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters, readParameters, type RawParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { retentionSchema } from '../lib/http/schemas.js';
import { setRetention } from '../lib/operations/set-retention.js';

export async function answerSetRetention({ ctx }: Call, raw: RawParameters): Promise<Response> {
  return jsonReply(await setRetention(ctx, parseParameters(retentionSchema, raw)));
}

export const setRetentionFunction: HttpFunction = {
  name: 'setRetention',
  route: 'api/setRetention',
  methods: ['POST', 'PUT'],
  authLevel: 'function',
  handler: async (call) => answerSetRetention(call, await readParameters(call)),
};
