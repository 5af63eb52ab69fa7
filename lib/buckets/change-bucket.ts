import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { tooLarge } from '../async/byte-streams.js';
import { inParallel } from '../async/in-parallel.js';
import { decodeText } from '../documents/text/decode.js';
import { ServiceError } from '../errors.js';
import { displayUrl } from '../http/source-url.js';
import { BUCKET_LIMITS, REQUEST_LIMITS } from '../limits.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { Context } from '../operations/context.js';
import { describeBlob, discardBlobs, storeBlob } from '../files/store-blob.js';
import {
  bucketFolder,
  listEntries,
  requireEntries,
  withBucketLock,
  type BucketEntry,
  type BucketId,
} from './bucket-entries.js';

export interface BucketFile {
  path: string;
  size: number;
  filename: string;
  contentType?: string;
}

interface Addition {
  role: 'bucket-file' | 'bucket-url';
  filename: string;
  contentType: string;
  size: number;
  body: BlobBody;
}

const DOWNLOADS_FILE = 'downloads.json';
const downloadsSchema = z.array(z.union([z.object({ url: z.string() }), z.object({ urls: z.array(z.string()) })]));

async function listedUrls({ path, size }: BucketFile): Promise<string[]> {
  if (size > REQUEST_LIMITS.jsonBytes) throw tooLarge(DOWNLOADS_FILE, REQUEST_LIMITS.jsonBytes);
  try {
    const items = downloadsSchema.parse(JSON.parse(decodeText(await readFile(path)).text));
    return items.flatMap((item) => ('url' in item ? item.url : item.urls));
  } catch {
    throw new ServiceError('invalid_file', `${DOWNLOADS_FILE} must hold a JSON list such as [{"url": "https://..."}]`);
  }
}

async function additionsFrom(file: BucketFile): Promise<Addition[]> {
  const { filename, size, contentType = '' } = file;
  if (filename !== DOWNLOADS_FILE) {
    const declared = /^[!-~][ -~]{0,199}$/.test(contentType) ? contentType : 'application/octet-stream';
    return [{ role: 'bucket-file', filename, contentType: declared, size, body: file }];
  }
  return (await listedUrls(file)).map((url) => ({
    role: 'bucket-url',
    filename: Buffer.from(displayUrl(url).slice(0, 500)).toString() || '(blank URL)',
    contentType: 'text/uri-list',
    size: url.length,
    body: Buffer.from(url),
  }));
}

export function tooManyInBucket(kind: 'files' | 'urls'): ServiceError {
  const noun = kind === 'urls' ? 'URLs' : kind;
  return new ServiceError('limit_exceeded', `A bucket holds at most ${BUCKET_LIMITS[kind]} ${noun}`);
}

function mustFit(entries: BucketEntry[], additions: Addition[]): void {
  const roles = [...entries.map((entry) => entry.described.facts), ...additions].map(({ role }) => role);
  const urls = roles.filter((role) => role === 'bucket-url').length;
  if (urls > BUCKET_LIMITS.urls) throw tooManyInBucket('urls');
  if (roles.length - urls > BUCKET_LIMITS.files) throw tooManyInBucket('files');
  const sizes = [...entries.flatMap((entry) => Object.values(entry.blobs)), ...additions].map(({ size }) => size);
  if (sizes.reduce((sum, size) => sum + size, 0) > BUCKET_LIMITS.totalBytes)
    throw tooLarge('The bucket', BUCKET_LIMITS.totalBytes);
}

/** Adds all of the files, after those already there, or none of them. */
export async function addToBucket(ctx: Context, id: BucketId, files: BucketFile[]): Promise<void> {
  const additions = (await inParallel(files, additionsFrom)).flat();
  const folder = bucketFolder(id);
  await withBucketLock(ctx, id, async () => {
    const entries = await listEntries(ctx, id);
    if (entries.length + additions.length === 0)
      throw new ServiceError('invalid_file', `${DOWNLOADS_FILE} lists no URLs`);
    mustFit(entries, additions);
    const first = parseInt(entries.at(-1)?.stem.slice(folder.length + 1) ?? '0', 10) + 1;
    const named = additions.map((addition, index) => ({
      ...addition,
      name: `${folder}/${String(first + index).padStart(9, '0')}-${randomUUID()}.source`,
    }));
    try {
      await inParallel(named, ({ name, body, contentType, role, filename }) =>
        storeBlob(ctx, name, body, describeBlob(ctx, { contentType }, { role, filename })),
      );
    } catch (error) {
      await discardBlobs(
        ctx,
        named.map(({ name }) => name),
        error,
      );
      throw error;
    }
  });
}

export async function removeBucketBlob(ctx: Context, name: string): Promise<void> {
  await ctx.primary.delete(name);
  await ctx.expiry.forget({ name });
}

export function deleteBucket(ctx: Context, id: BucketId): Promise<void> {
  return withBucketLock(ctx, id, async () => {
    const blobs = (await requireEntries(ctx, id)).flatMap((entry) => Object.values(entry.blobs));
    await inParallel(blobs, ({ name }) => removeBucketBlob(ctx, name));
  });
}
