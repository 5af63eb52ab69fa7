import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import { unlessAborted } from '../../async/deadline.js';
import type { Call } from '../../hosts/http-function.js';
import { addParameters, parseParameters } from '../../http/parameters.js';
import { markdownFileSchema } from '../../http/schemas.js';
import { createMcpServer, MAX_MESSAGE_BYTES } from './server.js';

const mcpQuerySchema = markdownFileSchema.pick({ contextId: true });

/**
 * Each request gets a server of its own, so any instance can answer any request. The reply is plain JSON, since the
 * work behind an event stream would go on outside the call's deadline.
 */
export async function answerMcp({ ctx, request, url, body }: Call): Promise<Response> {
  ctx.owner = parseParameters(mcpQuerySchema, addParameters(new Map(), url.searchParams)).contextId;
  const message = new Request(request, { body: await body.text(MAX_MESSAGE_BYTES) });
  const server = createMcpServer(ctx, 'http');
  const options = { enableJsonResponse: true, maxRequestBodySize: MAX_MESSAGE_BYTES };
  const transport = new WebStandardStreamableHTTPServerTransport(options);
  await server.connect(transport);
  try {
    return await unlessAborted(transport.handleRequest(message), ctx.signal);
  } finally {
    await server.close();
  }
}
