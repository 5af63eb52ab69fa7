import { extname } from 'node:path';
import { contentType } from 'mime-types';
import { ServiceError } from '../errors.js';
import { baseHeaders } from '../http/replies.js';
import { findPageFile } from './page-files.js';

const PAGE = 'index.html';

/** A worker obeys the policy that its own script came with. That of pdf.js fetches decoders and compiles them. */
const FILE_POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'";

async function fileReply(request: Request, name: string, policy: string): Promise<Response> {
  const file = await findPageFile(name);
  if (!file) throw new ServiceError('not_found', 'The page has no such file');
  const { bytes, etag } = file;
  const headers = {
    ...baseHeaders(contentType(extname(name)) || 'application/octet-stream'),
    'cache-control': 'no-cache',
    etag,
    'content-security-policy': policy,
    'referrer-policy': 'same-origin',
  };
  if (request.headers.get('if-none-match')?.includes(etag)) return new Response(null, { status: 304, headers });
  return new Response(request.method === 'HEAD' ? null : bytes, {
    headers: { ...headers, 'content-length': String(bytes.length) },
  });
}

/** Stored files load from `storageOrigin`, and a file that the user chose from `blob:`. All else comes from here. */
export function pageReply(request: Request, storageOrigin: string): Promise<Response> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    // Temml sets a style attribute on some parts of a formula.
    "style-src-attr 'unsafe-inline'",
    "font-src 'self'",
    `connect-src 'self' ${storageOrigin}`,
    `img-src 'self' blob: ${storageOrigin}`,
    `media-src 'self' blob: ${storageOrigin}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // With these two, the browser refuses to parse any string as HTML. The one policy only starts the PDF worker.
    "require-trusted-types-for 'script'",
    'trusted-types pdf-worker',
  ];
  return fileReply(request, PAGE, policy.join('; '));
}

export function pageFileReply(request: Request, name: string): Promise<Response> {
  return fileReply(request, name, name === PAGE ? "default-src 'none'" : FILE_POLICY);
}
