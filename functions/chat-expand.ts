import { parse, stringify } from 'lossless-json';
import { untilDisconnect, type HttpFunction } from '../lib/hosts/http-function.js';
import { addParameters, parseJsonObject, parseParameters } from '../lib/http/parameters.js';
import { jsonTextReply } from '../lib/http/replies.js';
import { expandSchema } from '../lib/http/schemas.js';
import { REQUEST_LIMITS } from '../lib/limits.js';
import { expandChat } from '../lib/buckets/expand-chat.js';

export const chatExpandFunction: HttpFunction = {
  name: 'chatExpand',
  route: 'v1/chat/expand',
  methods: ['POST'],
  authLevel: 'function',
  errorStyle: 'json',
  async handler(call) {
    // Numbers stay as they were written: a 64-bit seed would not survive JSON.parse.
    const { contextId, maxCharacters, ...chat } = parseJsonObject(
      await call.body.text(REQUEST_LIMITS.chatBytes),
      parse,
    );
    // These two are ours, and a model would refuse them.
    const ours = Object.entries(JSON.parse(stringify({ contextId, maxCharacters }) ?? '{}') as object);
    const options = parseParameters(expandSchema, addParameters(new Map(), [...call.url.searchParams, ...ours]));
    const { cut } = await expandChat(untilDisconnect(call), chat, options);
    return jsonTextReply(stringify(chat) ?? '{}', 200, { 'x-text-cut': String(cut) });
  },
};
