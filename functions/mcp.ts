import { mustNotComeFromAnotherPage } from '../lib/hosts/access.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { textReply } from '../lib/http/replies.js';

export const mcpFunction: HttpFunction = {
  name: 'mcp',
  route: 'mcp',
  methods: ['GET', 'POST'],
  authLevel: 'function',
  errorStyle: 'json',
  async handler(call) {
    mustNotComeFromAnotherPage(call.ctx.config, call.request, call.url);
    // Clients ask for a stream of the server's own messages, and take this status to mean that it sends none.
    if (call.request.method === 'GET') return textReply('This MCP server answers only POST', 405, { allow: 'POST' });
    return (await import('../lib/clients/mcp/over-http.js')).answerMcp(call);
  },
};
