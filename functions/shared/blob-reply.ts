import { started } from '../../lib/async/byte-streams.js';
import { isInert } from '../../lib/files/file-names.js';
import type { Call } from '../../lib/hosts/http-function.js';
import { parseRange } from '../../lib/http/byte-range.js';
import { textReply } from '../../lib/http/replies.js';
import type { BlobInfo } from '../../lib/storage/blob-store.js';

export const SERVING_HEADERS = {
  'cache-control': 'private',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

/** Serves a blob from our own origin, whole or the range that was asked for. */
export async function blobReply({ ctx, request }: Call, blob: BlobInfo): Promise<Response> {
  const { name, size, contentType, contentDisposition = 'attachment' } = blob;
  const range = parseRange(request.headers.get('range'), size);
  if (range === 'unsatisfiable')
    return textReply('The range lies outside the file', 416, { 'content-range': `bytes */${size}` });
  const headers = {
    ...SERVING_HEADERS,
    'content-type': contentType,
    'content-length': String(range ? range.end - range.start + 1 : size),
    'content-disposition': contentDisposition,
    'accept-ranges': 'bytes',
    // Not for every type, since browsers will not show a PDF in a sandbox.
    ...(!isInert(contentType) && { 'content-security-policy': "sandbox; default-src 'none'" }),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
  };
  // The file is opened before the status is sent, so one that has just been deleted is a 404 and not a cut connection.
  const body = request.method === 'HEAD' ? null : await started(ctx.primary.read(name, range));
  return new Response(body, { status: range ? 206 : 200, headers });
}
