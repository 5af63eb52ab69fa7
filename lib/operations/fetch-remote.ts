import { randomUUID } from 'node:crypto';
import { lookup as mimeTypeOf } from 'mime-types';
import { digest } from '../digest.js';
import { REQUEST_LIMITS } from '../limits.js';
import type { FileRecord } from '../records/file-records.js';
import type { Progress } from '../records/progress.js';
import { extensionOf, folderOfBlob } from '../storage/blob-names.js';
import { tieToSource } from '../files/attach.js';
import { displayName, withExtension } from '../files/file-names.js';
import { mustNotBeEmpty, type LocalFile } from '../files/local-file.js';
import { mustNotLeadToDeletedFile, openUri } from '../files/open-uri.js';
import { withIntake } from '../files/receive-file.js';
import { copyOf } from '../files/record-copies.js';
import type { IntakeStores } from '../files/stores.js';
import type { TextOptions } from '../text/extract-text.js';
import { saveText, type SavedText } from '../text/save-text.js';
import { findAndComplete, keepAndComplete, type CompletionParts } from './complete-file.js';
import { asOperation, type OperationScope } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';

type FetchParts = OperationScope & IntakeStores & CompletionParts;

export interface FetchRequest extends TextOptions {
  url: string;
  hash?: string;
  contextId?: string;
  requestId?: string;
  save?: boolean;
}

/** A URL's name is often missing, or a script's, so the content names the type. A true extension is left as it is. */
function correctedName({ filename, type }: LocalFile): string {
  const name = filename || 'download';
  if (!type.extension || mimeTypeOf(extensionOf(name)) === type.mimeType) return name;
  // The tail of `2305.03393v1` or `example.com` is part of the name.
  return mimeTypeOf(extensionOf(name)) && !name.endsWith('.com')
    ? withExtension(name, type.extension)
    : appended(name, type.extension);
}

function appended(name: string, extension: string): string {
  return extensionOf(name) === extension ? name : displayName(name + extension);
}

function download(
  ctx: FetchParts,
  request: FetchRequest,
  cacheKey: string,
  warnings: Set<string>,
): Promise<FileRecord> {
  // The file is shared between requests, so deleting the caller's request must not reach it.
  const requestId = randomUUID();
  return withIntake(ctx, async (intake) => {
    const file = await openUri(ctx, intake.scratch, request.url, (incoming) =>
      intake.receive(incoming, requestId, correctedName),
    );
    const { hash, contextId } = request;
    const keeping = { requestId, hash, contextId, cacheKey, onAdopted: intake.keep };
    const record = await keepAndComplete(ctx, { ...file, filename: correctedName(file) }, keeping, warnings);
    // Under a hash the copy is the caller's own file. Under the link of one of ours, it is only a cache of that one.
    const isCache = hash === undefined && file.stored && folderOfBlob(file.stored.name) !== requestId;
    if (isCache) await tieToSource(ctx, file.stored!.name, [copyOf(ctx, record)!.name], contextId);
    return record;
  });
}

async function fetchFile(ctx: FetchParts, request: FetchRequest): Promise<FileReply> {
  const { url, contextId } = request;
  const hash = request.hash ?? (Buffer.byteLength(url) > REQUEST_LIMITS.hashBytes ? `url-${digest(url)}` : url);
  const warnings = new Set<string>();
  if (request.hash === undefined) await mustNotLeadToDeletedFile(ctx, url);
  const cached = (): Promise<FileRecord | undefined> => findAndComplete(ctx, { hash, contextId }, warnings);
  const record =
    (await cached()) ??
    (await ctx.locks.once(
      ['fetch', hash, contextId, url],
      ctx.signal,
      async () => (await cached()) ?? download(ctx, request, hash, warnings),
    ));
  return { ...(await fileReply(ctx, record, warnings)), requestId: request.requestId ?? record.requestId };
}

/** Undefined for a recording, which has no text to save and is fetched as usual. */
function fetchText(
  ctx: FetchParts,
  request: FetchRequest,
  progress: Progress,
): Promise<(FileReply & SavedText) | undefined> {
  const { requestId = randomUUID(), contextId } = request;
  return ctx.tempDisk.use(async (scratch) => {
    const file = await openUri(ctx, scratch, request.url);
    mustNotBeEmpty(file);
    if (file.type.kind === 'media') return undefined;
    const saved = await saveText(
      ctx,
      { ...file, filename: correctedName(file) },
      { ...request, uri: request.url, requestId },
      progress,
    );
    return { ...(await fileReply(ctx, { ...saved, requestId, contextId }, [])), ...saved };
  });
}

export function fetchRemote(ctx: FetchParts, request: FetchRequest): Promise<FileReply> {
  return asOperation(ctx, 'fetch', request, async (progress) => {
    const saved = request.save ? await fetchText(ctx, request, progress) : undefined;
    return saved ?? fetchFile(ctx, request);
  });
}
