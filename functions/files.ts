import type { HttpFunction } from '../lib/hosts/http-function.js';
import { parseRange } from '../lib/http/byte-range.js';
import { textReply } from '../lib/http/replies.js';
import { isInert } from '../lib/files/file-names.js';
import { createLinkedFile, findLinkedFile } from '../lib/files/linked-files.js';

// Both serve local storage only. The link's signature takes the place of the key.

export const filesFunction: HttpFunction = {
  name: 'files',
  route: 'files/{*name}',
  methods: ['GET', 'HEAD'],
  authLevel: 'anonymous',
  async handler({ ctx, request, url }) {
    const { name, size, contentType, contentDisposition = 'attachment' } = await findLinkedFile(ctx, url);
    const range = parseRange(request.headers.get('range'), size);
    if (range === 'unsatisfiable')
      return textReply('The range lies outside the file', 416, { 'content-range': `bytes */${size}` });
    const headers = {
      'content-type': contentType,
      'content-length': String(range ? range.end - range.start + 1 : size),
      'content-disposition': contentDisposition,
      'accept-ranges': 'bytes',
      'cache-control': 'private',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      // Not for every type, since browsers will not show a PDF in a sandbox.
      ...(!isInert(contentType) && { 'content-security-policy': "sandbox; default-src 'none'" }),
      ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
    };
    return new Response(request.method === 'HEAD' ? null : ctx.primary.read(name, range), {
      status: range ? 206 : 200,
      headers,
    });
  },
};

export const createFileFunction: HttpFunction = {
  name: 'createFile',
  route: 'files/{*name}',
  methods: ['PUT'],
  authLevel: 'anonymous',
  async handler({ ctx, url, body }) {
    await createLinkedFile(ctx, url, () => body.read(ctx.config.maxFileBytes, 'The file'));
    return textReply('', 201);
  },
};
