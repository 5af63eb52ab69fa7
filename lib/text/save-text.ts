import { createHash } from 'node:crypto';
import { bodyOfText, utf8Of, type Text } from '../async/text-pieces.js';
import { digest } from '../digest.js';
import { headersFor, withExtension } from '../files/file-names.js';
import { firstLink, shortLink, type LinkStores } from '../files/links.js';
import { wholeFile, type LocalFile } from '../files/local-file.js';
import { storeLoose } from '../files/loose-blobs.js';
import { LIFETIMES } from '../limits.js';
import type { Progress } from '../records/progress.js';
import { folderOf, withoutExtension } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { extractText, type TextOptions } from './extract-text.js';
import type { TextParts } from './text-parts.js';
import { textTypeFor } from './text-types.js';

export interface SaveRequest extends TextOptions {
  uri: string;
  requestId: string;
  contextId?: string;
}

export interface SavedText {
  url: string;
  shortLivedUrl: string;
  blobName: string;
  filename: string;
  mimeType: string;
  expiresAt: string;
  reader: string;
  warnings?: string[];
}

/** The name comes from the request, so that sending it again finds the first call's text and stores no second one. */
function stemFor(request: SaveRequest, contentDigest?: string): string {
  const { uri, requestId, contextId, password, language, ocr, pageMarkers, model } = request;
  const id = digest(uri, requestId, contextId, password, language, ocr, pageMarkers, model, contentDigest);
  return `${folderOf(requestId)}/${id.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}`;
}

async function digestOfText(text: Text): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of utf8Of([text])) hash.update(piece);
  return hash.digest('hex');
}

async function describe(ctx: LinkStores, blob: Pick<BlobInfo, 'name' | 'contentType' | 'facts'>): Promise<SavedText> {
  const { filename = '', reader = '', storedAt = ctx.now(), expiresAt = storedAt } = blob.facts;
  return {
    url: await firstLink(ctx, blob.name, storedAt),
    shortLivedUrl: await shortLink(ctx, blob.name),
    blobName: blob.name,
    filename,
    mimeType: blob.contentType.split(';')[0]!,
    expiresAt: new Date(expiresAt).toISOString(),
    reader,
  };
}

/** Stores a document's text under `requestId`, in the primary store only. It is then a file in its own right. */
export async function saveText(
  ctx: TextParts,
  source: LocalFile,
  request: SaveRequest,
  progress: Progress,
): Promise<SavedText> {
  const file = await wholeFile(source);
  const { text, reader, warnings } = await extractText(ctx, file, { ...request, tables: 'csv' }, progress);
  const type = textTypeFor(file.type);
  // A blob of ours never changes, but another server's file may, and an earlier link must keep its text.
  const name = stemFor(request, file.stored ? undefined : await digestOfText(text)) + type.extension;
  const filename = withExtension(file.filename, type.extension);
  const headers = headersFor(type, filename);
  const earlier = await ctx.primary.stat(name);
  const isRetry = earlier && (earlier.facts.storedAt ?? 0) > ctx.now() - LIFETIMES.jobMs;
  const wanted = {
    role: 'text',
    filename,
    reader,
    contextId: request.contextId ?? file.stored?.facts?.contextId,
  } as const;
  const facts = isRetry ? earlier.facts : await storeLoose(ctx, { name, headers, facts: wanted }, bodyOfText(text));
  return {
    ...(await describe(ctx, { name, ...headers, facts })),
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

/** What the same request saved before, when it went on to delete the original. */
export async function findSavedText(ctx: TextParts, request: SaveRequest): Promise<SavedText | undefined> {
  const original = ctx.links.nameIn(request.uri);
  if (original === undefined || (await ctx.primary.exists(original))) return undefined;
  const stem = stemFor(request);
  const blob = (await ctx.primary.list(folderOf(request.requestId))).find(
    ({ name }) => withoutExtension(name) === stem,
  );
  return blob && describe(ctx, blob);
}
