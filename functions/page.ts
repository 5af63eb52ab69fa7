import type { HttpFunction } from '../lib/hosts/http-function.js';
import { ROOT_ROUTE } from '../lib/hosts/route-match.js';
import { pageFileReply, pageReply } from '../lib/page/page-replies.js';

// The page holds no secret. It asks for the key when the API does.

export const pageFunction: HttpFunction = {
  name: 'page',
  route: ROOT_ROUTE,
  methods: ['GET', 'HEAD'],
  authLevel: 'anonymous',
  handler: async ({ ctx, request }) => pageReply(request, new URL(await ctx.primary.urlOf('any')).origin),
};

export const pageFileFunction: HttpFunction = {
  name: 'pageFile',
  route: 'page/{file}',
  methods: ['GET'],
  authLevel: 'anonymous',
  handler: ({ request, path }) => pageFileReply(request, path.file ?? ''),
};
