import { stat } from 'node:fs/promises';
import type { FileType, Format } from '../documents/types.js';
import { messageOf, toServiceError } from '../errors.js';
import { describeError } from '../logger.js';
import type { FileRecord } from '../records/file-records.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import { derivedName } from '../storage/blob-names.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { Context } from '../operations/context.js';
import { extractText, textTypeFor, WORKBOOK_FORMATS } from './extract-text.js';
import { headersFor, withExtension } from '../files/file-names.js';
import { longLink } from '../files/links.js';
import { wholeFile, type LocalFile } from '../files/local-file.js';
import { describeBlob, mirrorBlob, storeBlob } from '../files/store-blob.js';

/** Each field is always present, so that merging this into a record also clears an earlier outcome. */
export type ConversionOutcome = Pick<FileRecord, 'converted' | 'conversionError' | 'conversionErrorCode'>;

const NOT_CONVERTED: ConversionOutcome = {
  converted: undefined,
  conversionError: undefined,
  conversionErrorCode: undefined,
};

/** Models take PDFs, pictures and text as they are, but not these. */
const WORD_AND_SLIDE_FORMATS: readonly (Format | undefined)[] = ['doc', 'docx', 'rtf', 'odt', 'ppt', 'pptx', 'odp'];

function needsConversion({ format }: FileType): boolean {
  return WORD_AND_SLIDE_FORMATS.includes(format) || WORKBOOK_FORMATS.includes(format);
}

interface Rendition {
  body: BlobBody;
  type: Pick<FileType, 'extension' | 'mimeType' | 'charset'>;
}

async function renderPdf(ctx: Context, file: LocalFile, warnings: Set<string>): Promise<Rendition | undefined> {
  if (!ctx.providers.convertsToPdf || !WORD_AND_SLIDE_FORMATS.includes(file.type.format)) return undefined;
  const path = await file.scratch.newPath();
  try {
    await ctx.providers.toPdf({ file, outputPath: path, signal: ctx.signal });
    return { body: { path, size: (await stat(path)).size }, type: { extension: '.pdf', mimeType: 'application/pdf' } };
  } catch (error) {
    ctx.signal.throwIfAborted();
    warnings.add(`The file was converted to Markdown instead of PDF. ${messageOf(toServiceError(error))}`);
    return undefined;
  }
}

async function renderText(ctx: Context, file: LocalFile, warnings: Set<string>): Promise<Rendition> {
  const extracted = await extractText(ctx, file, { tables: 'csv' });
  for (const warning of extracted.warnings) warnings.add(warning);
  return { body: Buffer.from(extracted.text), type: textTypeFor(file.type) };
}

/** Stores the version of an Office file that a model can read beside the original. A failure is an outcome too. */
export async function storeConverted(
  ctx: Context,
  source: LocalFile,
  original: { name: string; facts: BlobFacts },
  warnings: Set<string>,
): Promise<ConversionOutcome> {
  if (!needsConversion(source.type)) return NOT_CONVERTED;
  try {
    const file = await wholeFile(source);
    const { body, type } = (await renderPdf(ctx, file, warnings)) ?? (await renderText(ctx, file, warnings));
    const name = derivedName(original.name, `converted${type.extension}`);
    const filename = withExtension(file.filename, type.extension);
    const description = describeBlob(ctx, headersFor(type, filename), {
      ...original.facts,
      role: 'converted',
      filename,
    });
    await storeBlob(ctx, name, body, description);
    const gcs = await mirrorBlob(ctx, name, body, description, warnings);
    return { ...NOT_CONVERTED, converted: { url: await longLink(ctx, name), gcs, mimeType: type.mimeType } };
  } catch (error) {
    const { message, code } = toServiceError(error);
    ctx.log.warn('A conversion failed', { code, error: describeError(error, code === 'internal') });
    return { converted: undefined, conversionError: message, conversionErrorCode: code };
  }
}
