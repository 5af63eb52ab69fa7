import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { DISK_BUFFER_BYTES, tooLarge, type Bytes } from '../async/byte-streams.js';
import { digest } from '../digest.js';
import { detectType } from '../documents/detect-type.js';
import { decodeText } from '../documents/text/decode.js';
import { ServiceError } from '../errors.js';
import { headersFor } from '../files/file-names.js';
import { displayUrl } from '../http/source-url.js';
import { REQUEST_LIMITS } from '../limits.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { BlobHeaders } from '../storage/types.js';

export interface BucketFile {
  path: string;
  size: number;
  filename: string;
  contentType?: string;
}

/** What one posted file, or one URL of a list of downloads, would add to a bucket. */
export interface Addition {
  role: 'bucket-file' | 'bucket-media' | 'bucket-url';
  filename: string;
  fingerprint: string;
  headers: BlobHeaders;
  size: number;
  body: BlobBody;
  /** Where a posted file waits on disk. */
  path?: string;
}

export const DOWNLOADS_FILE = 'downloads.json';
/** What a browser calls a part that has no name, such as a recording from its microphone. */
const UNNAMED = 'blob';

const downloadsSchema = z.array(z.union([z.object({ url: z.string() }), z.object({ urls: z.array(z.string()) })]));

export async function fingerprintOf(filename: string, bytes: Bytes | Buffer[]): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of bytes) hash.update(piece);
  return digest(filename, hash.digest('hex'));
}

async function listedUrls({ path, size }: BucketFile): Promise<string[]> {
  if (size > REQUEST_LIMITS.jsonBytes) throw tooLarge(DOWNLOADS_FILE, REQUEST_LIMITS.jsonBytes);
  try {
    const items = downloadsSchema.parse(JSON.parse(decodeText(await readFile(path)).text));
    return items.flatMap((item) => ('url' in item ? item.url : item.urls));
  } catch {
    throw new ServiceError('invalid_file', `${DOWNLOADS_FILE} must hold a JSON list such as [{"url": "https://..."}]`);
  }
}

async function additionOfUrl(url: string): Promise<Addition> {
  const [filename, body] = [Buffer.from(displayUrl(url).slice(0, 500)).toString() || '(blank URL)', Buffer.from(url)];
  const fingerprint = await fingerprintOf(filename, [body]);
  return {
    role: 'bucket-url',
    filename,
    fingerprint,
    headers: { contentType: 'text/uri-list' },
    size: url.length,
    body,
  };
}

async function additionOfFile(file: BucketFile): Promise<Addition> {
  const { path, size, contentType = '' } = file;
  const type = await detectType(file);
  const filename = file.filename === UNNAMED ? UNNAMED + type.extension : file.filename;
  const fingerprint = await fingerprintOf(filename, createReadStream(path, { highWaterMark: DISK_BUFFER_BYTES }));
  const shared = { filename, fingerprint, size, body: file, path };
  if (type.kind === 'image' || type.kind === 'media')
    return { ...shared, role: 'bucket-media', headers: headersFor(type, filename) };
  // Only a hint for the reader: a source that is not media is never served.
  const declared = /^[!-~][ -~]{0,199}$/.test(contentType) ? contentType : 'application/octet-stream';
  return { ...shared, role: 'bucket-file', headers: { contentType: declared } };
}

export async function additionsFrom(file: BucketFile): Promise<Addition[]> {
  if (file.filename !== DOWNLOADS_FILE) return [await additionOfFile(file)];
  return Promise.all((await listedUrls(file)).map(additionOfUrl));
}
