import { lazy } from '../lib/async/lazy.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { jsonReply } from '../lib/http/replies.js';

/** Takes the route table as a function, since this row is part of the table that it describes. */
export function openApiFunction(routeTable: () => HttpFunction[]): HttpFunction {
  const document = lazy(async () => (await import('../lib/openapi/document.js')).buildDocument(routeTable()));
  return {
    name: 'openApi',
    route: 'openapi.json',
    methods: ['GET'],
    authLevel: 'anonymous',
    // Code generators need an absolute address.
    handler: async ({ ctx, url }) =>
      jsonReply({ ...(await document()), servers: [{ url: ctx.config.publicUrl ?? url.origin }] }),
  };
}
