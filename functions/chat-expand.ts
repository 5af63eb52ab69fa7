import { expandChat } from '../lib/buckets/expand-chat.js';
import { readChat } from '../lib/buckets/read-chat.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { addParameters, parseParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { expandSchema } from '../lib/http/schemas.js';
import { REQUEST_LIMITS } from '../lib/limits.js';

export const chatExpandFunction: HttpFunction = {
  name: 'chatExpand',
  route: 'v1/chat/expand',
  methods: ['POST'],
  authLevel: 'function',
  errorStyle: 'json',
  async handler({ ctx, body, url }) {
    const chat = await readChat(body.read(REQUEST_LIMITS.chatBytes), ctx.signal);
    const options = parseParameters(
      expandSchema,
      addParameters(new Map(), [...url.searchParams, ...Object.entries(chat.ours)]),
    );
    const { json, isCut } = await expandChat(ctx, chat, options);
    return jsonReply(json, 200, { 'x-text-cut': String(isCut) });
  },
};
