import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { parseParameters, readParameters, type RawParameters } from '../lib/http/parameters.js';
import { jsonReply, textReply } from '../lib/http/replies.js';
import { checkHashSchema, clearHashSchema, fetchSchema, processSchema, selectorSchema } from '../lib/http/schemas.js';
import { INACCESSIBLE_URL, parseSourceUrl } from '../lib/http/source-url.js';
import { checkHash, clearHash } from '../lib/operations/check-hash.js';
import { taskReply } from './shared/task-reply.js';

/** Undefined when the request asks for neither a hash check nor `clearHash`. */
export async function answerHashRequest({ ctx }: Call, raw: RawParameters): Promise<Response | undefined> {
  const selector = parseParameters(selectorSchema, raw);
  if (selector.checkHash || selector.generateShortLived)
    return jsonReply(await checkHash(ctx, parseParameters(checkHashSchema, raw)));
  return selector.clearHash ? textReply(await clearHash(ctx, parseParameters(clearHashSchema, raw))) : undefined;
}

/** Undefined when the request names nothing to fetch. */
export async function answerFetch(call: Call, raw: RawParameters): Promise<Response | undefined> {
  const selector = parseParameters(selectorSchema, raw);
  const url = selector.fetch ?? selector.load ?? selector.restore;
  if (url === undefined) return undefined;
  parseSourceUrl(url, INACCESSIBLE_URL);
  return taskReply(call, raw, { operation: 'fetch', input: { ...parseParameters(fetchSchema, raw), url } });
}

export async function answerProcess(call: Call, raw: RawParameters): Promise<Response> {
  const input = parseParameters(processSchema, raw);
  parseSourceUrl(input.uri);
  return taskReply(call, raw, { operation: 'process', input });
}

export const processFunction: HttpFunction = {
  name: 'process',
  route: 'api/process',
  methods: ['GET', 'POST'],
  authLevel: 'function',
  async handler(call) {
    const raw = await readParameters(call);
    return (await answerHashRequest(call, raw)) ?? (await answerFetch(call, raw)) ?? answerProcess(call, raw);
  },
};
