import { inParallel } from '../async/in-parallel.js';
import { lookup as mimeTypeOf } from 'mime-types';
import type { FileRecord } from '../records/file-records.js';
import { expiryOfBlob, isExpiryFarOff } from './internal/file-expiry.js';
import { copyOf, filenameOf } from './record-copies.js';
import type { FileStores, Uses } from './stores.js';

export interface ListedFile {
  hash: string;
  filename: string;
  mimeType: string;
  permanent: boolean;
  expiresAt: string | null;
  timestamp?: string;
}

export interface FilePage {
  files: ListedFile[];
  /** The last hash of this page, when there is another page. */
  lastHash?: string;
}

/** Every hash under which the context may have a record or a claim, in order. */
export async function hashesOf(ctx: Uses<'index' | 'records'>, contextId: string): Promise<string[]> {
  const [listed, written] = await Promise.all([ctx.index.hashesOf(contextId), ctx.records.hashesIn(contextId)]);
  return [...new Set([...listed, ...written])].sort();
}

/** Undefined when the record's file is in neither store. */
async function expiryOf(ctx: FileStores, record: FileRecord): Promise<string | null | undefined> {
  if (record.permanent) return null;
  if (isExpiryFarOff(ctx, record)) return record.expiresAt;
  const copy = copyOf(ctx, record);
  const blob = copy && ((await ctx.primary.stat(copy.name)) ?? (await ctx.mirror?.stat(copy.mirrorName)));
  return blob && new Date(expiryOfBlob(blob)).toISOString();
}

async function describe(ctx: FileStores, hash: string, contextId: string): Promise<ListedFile[]> {
  const record = (await ctx.records.findOwn({ hash, contextId }))?.record;
  const expiresAt = record && (await expiryOf(ctx, record));
  if (!record || expiresAt === undefined) return [];
  const filename = filenameOf(record);
  const mimeType = record.mimeType ?? (mimeTypeOf(filename) || 'application/octet-stream');
  return [{ hash, filename, mimeType, permanent: record.permanent === true, expiresAt, timestamp: record.timestamp }];
}

/** One page of a context's own records, in the order of their hashes. */
export async function listFiles(ctx: FileStores, contextId: string, limit: number, after = ''): Promise<FilePage> {
  const hashes = (await hashesOf(ctx, contextId)).filter((hash) => hash > after);
  const files: ListedFile[] = [];
  // One more than the page holds is read, which shows whether it is the last.
  while (files.length <= limit && hashes.length > 0) {
    const batch = hashes.splice(0, limit + 1 - files.length);
    files.push(...(await inParallel(batch, (hash) => describe(ctx, hash, contextId))).flat());
  }
  return { files: files.slice(0, limit), lastHash: files.length > limit ? files[limit - 1]!.hash : undefined };
}
