import { chunkText } from '../documents/chunk-text.js';
import { describeError } from '../logger.js';
import { asOperation, type Context } from './context.js';
import { extractText, type TextOptions } from '../text/extract-text.js';
import { listWarnings } from './file-reply.js';
import { mustNotBeEmpty } from '../files/local-file.js';
import { splitRecording, storeImage, type MediaOptions, type StoredChunk } from './media-chunks.js';
import { openUri } from '../files/open-uri.js';
import { entryFor, removeUnlessPermanent } from '../files/remove-file.js';
import { saveText, type SavedText } from '../text/save-text.js';

export interface ProcessRequest extends TextOptions, MediaOptions {
  uri: string;
  save?: boolean;
}

/** An array has no room for the reader and the warnings, so they travel beside it. */
export interface Processed {
  result: string[] | StoredChunk[] | SavedText;
  reader?: string;
  warnings?: string[];
}

/** The text is safe by now, so a failure here only leaves the original to expire. */
async function removeOriginal(ctx: Context, name: string): Promise<void> {
  try {
    const [blob, retention] = await Promise.all([ctx.primary.stat(name), ctx.primary.retentionOf(name)]);
    if (blob && retention === 'temporary') await removeUnlessPermanent(ctx, entryFor(blob));
  } catch (error) {
    ctx.log.warn('The original was not removed', { error: describeError(error) });
  }
}

export function processUri(ctx: Context, request: ProcessRequest): Promise<Processed> {
  return asOperation(ctx, 'process', request.requestId, (progress) =>
    ctx.tempDisk.use(async (scratch) => {
      const file = await openUri(ctx, scratch, request.uri);
      mustNotBeEmpty(file);
      const { type, stored } = file;
      if (type.kind === 'media' || (type.kind === 'image' && !request.save)) {
        const warnings = new Set<string>();
        const result = await (type.kind === 'media'
          ? splitRecording(ctx, file, request, progress, warnings)
          : storeImage(ctx, file, request.requestId, warnings));
        return { result, warnings: listWarnings(warnings) };
      }
      if (!request.save) {
        const { text, reader, warnings } = await extractText(ctx, file, { ...request, tables: 'csv' }, progress);
        return { result: chunkText(text), reader, warnings: listWarnings(warnings) };
      }
      const saved = await saveText(ctx, file, request, progress);
      // Only a signed link leads into the primary store; a gs:// address proves no right to delete.
      const isOurs = stored?.store === ctx.primary;
      if (isOurs && saved.warnings) {
        saved.warnings.push('The original was kept, since the text may not hold all of it.');
      } else if (isOurs) {
        if (ctx.job) ctx.job.afterwards(() => removeOriginal(ctx, stored.name));
        else await removeOriginal(ctx, stored.name);
      }
      return { result: saved, reader: saved.reader, warnings: saved.warnings };
    }),
  );
}
