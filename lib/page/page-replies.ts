import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { contentType } from 'mime-types';
import { lazy } from '../async/lazy.js';
import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { baseHeaders } from '../http/replies.js';

const PAGE = 'index.html';

async function readPageFiles(): Promise<Map<string, Buffer>> {
  // Resolved from the compiled file in dist/lib/page: the page is served from its source, with no build step.
  const folder = fileURLToPath(new URL('../../../lib/page/static', import.meta.url));
  const parserFolder = dirname(createRequire(import.meta.url).resolve('markdown-it/browser'));
  const paths = new Map((await readdir(folder)).map((name) => [name, join(folder, name)]));
  paths.set('markdown-it.js', join(parserFolder, 'markdown-it.esm.min.mjs'));
  return new Map(await Promise.all([...paths].map(async ([name, path]) => [name, await readFile(path)] as const)));
}

const pageFiles = lazy(readPageFiles);

/** A request's name is only ever a key of the map, never a path. */
async function fileReply(request: Request, name: string, policy: string): Promise<Response> {
  const bytes = (await pageFiles()).get(name);
  if (!bytes) throw new ServiceError('not_found', 'The page has no such file');
  const headers = {
    ...baseHeaders(contentType(extname(name)) || 'application/octet-stream'),
    'cache-control': 'no-cache',
    etag: `"${digest(bytes.toString())}"`,
    'content-security-policy': policy,
    'referrer-policy': 'same-origin',
  };
  if (request.headers.get('if-none-match')?.includes(headers.etag)) return new Response(null, { status: 304, headers });
  return new Response(request.method === 'HEAD' ? null : bytes, {
    headers: { ...headers, 'content-length': String(bytes.length) },
  });
}

/** Audio chunks and pictures load from `storageOrigin`; nothing else loads from anywhere but here. */
export function pageReply(request: Request, storageOrigin: string): Promise<Response> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "connect-src 'self'",
    `img-src 'self' ${storageOrigin}`,
    `media-src 'self' ${storageOrigin}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // With these two, the browser refuses to parse any string as HTML.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ];
  return fileReply(request, PAGE, policy.join('; '));
}

export function pageFileReply(request: Request, name: string): Promise<Response> {
  return fileReply(request, name, "default-src 'none'");
}
