import { hasCode } from '../errors.js';
import { mustNotBeEmpty, type LocalFile } from '../files/local-file.js';
import { openUri } from '../files/open-uri.js';
import { removeSavedOriginal } from '../files/remove.js';
import type { FileStores, IntakeStores } from '../files/stores.js';
import { describeError } from '../logger.js';
import type { Progress } from '../records/progress.js';
import { extractText } from '../text/extract-text.js';
import { findSavedText, saveText, type SavedText, type SaveRequest } from '../text/save-text.js';
import { textChunks } from '../text/text-chunks.js';
import type { TextParts } from '../text/text-parts.js';
import { asOperation } from './context.js';
import { listWarnings } from './file-reply.js';
import { splitRecording, storeImage, type MediaOptions, type MediaParts, type StoredChunk } from './media-chunks.js';

export interface ProcessRequest extends SaveRequest, MediaOptions {
  save?: boolean;
}

/** An array has no room for the reader and the warnings, so they travel beside it. */
export interface Processed {
  result: string[] | StoredChunk[] | SavedText;
  reader?: string;
  warnings?: string[];
}

type ProcessParts = MediaParts & TextParts & IntakeStores;

/** The text is safe by now, so a failure here only leaves the original to expire. */
async function removeOriginal(ctx: FileStores, name: string, contextId?: string): Promise<void> {
  try {
    await removeSavedOriginal(ctx, name, contextId);
  } catch (error) {
    ctx.log.warn('The original was not removed', { error: describeError(error) });
  }
}

async function save(
  ctx: ProcessParts,
  file: LocalFile,
  request: ProcessRequest,
  progress: Progress,
): Promise<Processed> {
  const saved = await saveText(ctx, file, request, progress);
  // Only a signed link leads into the primary store; a gs:// address proves no right to delete.
  const original = file.stored?.store === ctx.primary ? file.stored.name : undefined;
  if (original && saved.warnings) {
    saved.warnings.push('The original was kept, since the text may not hold all of it.');
  } else if (original) {
    const remove = (): Promise<void> => removeOriginal(ctx, original, request.contextId);
    if (ctx.job) ctx.job.afterwards(remove);
    else await remove();
  }
  return { result: saved, reader: saved.reader, warnings: saved.warnings };
}

async function processFile(
  ctx: ProcessParts,
  file: LocalFile,
  request: ProcessRequest,
  progress: Progress,
): Promise<Processed> {
  mustNotBeEmpty(file);
  const { kind } = file.type;
  if (request.save && kind !== 'media') return save(ctx, file, request, progress);
  if (file.stored) ctx.job?.madeFrom(file.stored.name);
  if (kind === 'media' || kind === 'image') {
    const warnings = new Set<string>();
    const result = await (kind === 'media'
      ? splitRecording(ctx, file, request, progress, warnings)
      : storeImage(ctx, file, request.requestId, warnings));
    return { result, warnings: listWarnings(warnings) };
  }
  const { text, reader, warnings } = await extractText(ctx, file, { ...request, tables: 'csv' }, progress);
  const result: string[] = [];
  for await (const chunk of textChunks(text)) result.push(chunk);
  return { result, reader, warnings: listWarnings(warnings) };
}

export function processUri(ctx: ProcessParts, request: ProcessRequest): Promise<Processed> {
  return asOperation(ctx, 'process', request, async (progress) => {
    try {
      return await ctx.tempDisk.use(async (scratch) =>
        processFile(ctx, await openUri(ctx, scratch, request.uri), request, progress),
      );
    } catch (error) {
      // The caller may be sending a save again after a lost reply, when the first one has deleted the original.
      const mayBeRetry = request.save && hasCode(error, 'url_forbidden', 'url_unreachable', 'not_found');
      const saved = mayBeRetry ? await findSavedText(ctx, request) : undefined;
      if (!saved) throw error;
      return { result: saved, reader: saved.reader };
    }
  });
}
