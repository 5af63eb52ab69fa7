import { urlInPath } from '../lib/clients/url-in-path.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { jsonReply } from '../lib/http/replies.js';
import { toMarkdown } from '../lib/operations/markdown.js';

/** g4f's form of `/api/markitdown?uri=`. It takes no options, since the query belongs to the URL. */
export const markitdownUrlFunction: HttpFunction = {
  name: 'markitdownUrl',
  route: 'markitdown/{*url}',
  methods: ['GET'],
  authLevel: 'function',
  errorStyle: 'json',
  async handler(call) {
    const url = urlInPath(call.url);
    const { text, metadata, warnings } = await toMarkdown(call.ctx, { uri: url });
    return jsonReply({ text, title: metadata.title ?? null, url, warnings });
  },
};
