import { findMedia, isPicture } from '../lib/buckets/media.js';
import { thumbnailOf } from '../lib/buckets/thumbnail.js';
import { shortLink } from '../lib/files/links.js';
import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { addParameters, parseParameters } from '../lib/http/parameters.js';
import { bucketSchema } from '../lib/http/schemas.js';
import { blobReply, SERVING_HEADERS } from './shared/blob-reply.js';

async function answerMedia(call: Call, wantsThumbnail: boolean): Promise<Response> {
  const { ctx, url, path } = call;
  const id = parseParameters(
    bucketSchema,
    addParameters(new Map(), [['bucketId', path.bucketId], ...url.searchParams]),
  );
  const blob = await findMedia(ctx, id, path.name ?? '');
  const thumbnail = wantsThumbnail && isPicture(blob) && (await thumbnailOf({ ...ctx, owner: id.contextId }, blob));
  if (thumbnail)
    return new Response(thumbnail.bytes, { headers: { ...SERVING_HEADERS, 'content-type': thumbnail.contentType } });
  if (!ctx.config.azure) return blobReply(call, blob);
  // The Functions host would hold the whole file in memory, so Blob Storage serves it.
  const location = await shortLink(ctx, blob.name);
  return new Response(null, { status: 302, headers: { ...SERVING_HEADERS, 'cache-control': 'no-store', location } });
}

function mediaRoute(name: string, kind: 'media' | 'thumbnail'): HttpFunction {
  return {
    name,
    route: `files/{bucketId}/${kind}/{name}`,
    methods: ['GET', 'HEAD'],
    authLevel: 'function',
    errorStyle: 'json',
    handler: (call) => answerMedia(call, kind === 'thumbnail'),
  };
}

/**
 * These paths also fit the route of signed links, `files`, though no blob has such a name. Azure picks the function
 * whose name sorts first, and the standalone server the first in the table, so these must stay ahead in both.
 */
export const bucketMediaFunctions = [mediaRoute('bucketMedia', 'media'), mediaRoute('bucketThumbnail', 'thumbnail')];
