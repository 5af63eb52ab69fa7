import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import type { Progress } from '../records/progress.js';
import type { RecordId } from '../records/record-keys.js';
import { derivedName } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { asOperation, type Context } from './context.js';
import { attachDerived } from '../files/attach-derived.js';
import { extractText, MARKDOWN, type ExtractedText, type TextOptions } from '../text/extract-text.js';
import { headersFor, withExtension } from '../files/file-names.js';
import { openStored, type LocalFile } from '../files/local-file.js';
import { openUri } from '../files/open-uri.js';
import { copyOf, fileNotFound, filenameOf } from '../files/record-copies.js';
import { describeBlob, storeBlob } from '../files/store-blob.js';
import { encodeText, readStoredText } from '../text/stored-text.js';
import { verifyRecord } from '../files/verify-record.js';

export interface MarkdownOptions extends TextOptions {
  requestId?: string;
}

/** `blobName` is a file that was posted with a job. */
export type MarkdownRequest = MarkdownOptions &
  ({ uri: string } | (RecordId & { refresh?: boolean }) | { blobName: string });

export interface MarkdownReply extends ExtractedText {
  filename?: string;
  uri?: string;
  hash?: string;
  markdown?: string;
  cached?: boolean;
}

function extractStored(
  ctx: Context,
  blob: BlobInfo,
  options: TextOptions,
  progress: Progress,
  filename?: string,
): Promise<ExtractedText> {
  return ctx.tempDisk.use(async (scratch) =>
    extractText(ctx, await openStored(scratch, ctx.primary, blob, filename), options, progress),
  );
}

/** The password is part of the key, so a protected file's text is only given to a caller who knows it. */
function extractName(ctx: Context, original: string, options: TextOptions): string {
  const { password, language = ctx.config.documents.language, ocr = 'auto', pageMarkers = false, model } = options;
  return derivedName(original, `extract-${digest(original, password, language, ocr, pageMarkers, model)}.md`);
}

async function extractOnce(
  ctx: Context,
  request: MarkdownOptions & RecordId & { refresh?: boolean },
  progress: Progress,
): Promise<MarkdownReply> {
  const { hash, contextId, refresh } = request;
  const found = await ctx.records.find({ hash, contextId });
  const original = copyOf(ctx, found?.record)?.name;
  if (!found || !original) throw fileNotFound(hash);
  const { id, record } = found;
  const filename = filenameOf(record);
  const name = extractName(ctx, original, request);

  const cached = async (): Promise<MarkdownReply | undefined> => {
    const text = refresh ? undefined : await readStoredText(ctx, name);
    return text && { ...text, cached: true };
  };
  const extract = async (): Promise<MarkdownReply> => {
    const restored = async (): Promise<BlobInfo | undefined> =>
      (await verifyRecord(ctx, id, new Set())) && ctx.primary.stat(original);
    const blob = (await ctx.primary.stat(original)) ?? (await restored());
    if (!blob) throw fileNotFound(hash);
    const text = await extractStored(ctx, blob, request, progress, filename || undefined);
    const headers = headersFor(MARKDOWN, withExtension(filename || 'extract', MARKDOWN.extension));
    await storeBlob(ctx, name, encodeText(text), describeBlob(ctx, headers, { ...blob.facts, ...id, role: 'extract' }));
    await attachDerived(ctx, id, { original, derived: name }, (current) => {
      const relatedFiles = current.relatedFiles ?? [];
      return relatedFiles.some((file) => file.name === name)
        ? current
        : { ...current, relatedFiles: [...relatedFiles, { name }] };
    });
    return { ...text, cached: false };
  };
  const reply =
    (await cached()) ??
    (await ctx.locks.once(['extract', name], ctx.signal, async () => (await cached()) ?? extract()));
  return { ...reply, markdown: reply.text, hash, filename, uri: record.url };
}

export function fileToMarkdown(ctx: Context, file: LocalFile, options: MarkdownOptions): Promise<MarkdownReply> {
  return asOperation(ctx, 'markdown', options.requestId, async (progress) => ({
    ...(await extractText(ctx, file, options, progress)),
    filename: file.filename,
  }));
}

export function toMarkdown(ctx: Context, request: MarkdownRequest): Promise<MarkdownReply> {
  return asOperation(ctx, 'markdown', request.requestId, async (progress) => {
    if ('hash' in request) return extractOnce(ctx, request, progress);
    if ('blobName' in request) {
      const blob = await ctx.primary.stat(request.blobName);
      if (!blob) throw new ServiceError('not_found', 'The file that was posted with this job is no longer stored');
      return { ...(await extractStored(ctx, blob, request, progress)), filename: blob.facts.filename };
    }
    return ctx.tempDisk.use(async (scratch) => {
      const file = await openUri(ctx, scratch, request.uri);
      const extracted = await extractText(ctx, file, request, progress);
      return { ...extracted, markdown: extracted.text, uri: request.uri, filename: file.filename };
    });
  });
}
