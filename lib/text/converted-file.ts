import { stat } from 'node:fs/promises';
import { bodyOfText } from '../async/text-pieces.js';
import { messageOf, toServiceError } from '../errors.js';
import { attach, storeDerived, type Original } from '../files/attach.js';
import { headersFor, withExtension } from '../files/file-names.js';
import type { ConversionOutcome } from '../files/keep.js';
import { longLink } from '../files/links.js';
import { openStored, wholeFile, type LocalFile } from '../files/local-file.js';
import { copyOf, filenameOf } from '../files/record-copies.js';
import { describeError } from '../logger.js';
import type { FileRecord, FoundRecord } from '../records/file-records.js';
import type { BlobBody } from '../storage/blob-store.js';
import { extractText } from './extract-text.js';
import type { TextParts } from './text-parts.js';
import { isWordOrSlides, isWorkbook, textTypeFor, type TextType } from './text-types.js';

const NOT_CONVERTED: ConversionOutcome = {
  converted: undefined,
  conversionError: undefined,
  conversionErrorCode: undefined,
  isConvertible: undefined,
};

/** A conversion that failed for one of these may succeed now; any other failure would only repeat. */
const PASSING_FAILURES = [
  'busy',
  'store_unavailable',
  'storage_full',
  'deadline_exceeded',
  'cancelled',
  'providers_failed',
];

const OFFICE_NAME = /\.(do[ct][xm]?|p(pt|ps|ot)[xm]?|xl[st][xmb]?|od[tsp]|rtf)$/i;
const OFFICE_TYPE = /msword|ms-(word|excel|powerpoint)|officedocument|opendocument|rtf/i;

function seemsOffice(names: (string | undefined)[], mimeType = ''): boolean {
  return OFFICE_TYPE.test(mimeType) || names.some((name) => OFFICE_NAME.test(name ?? ''));
}

/** A record that others wrote may give any type, or none, so a name or a type that suggests Office is enough to look. */
export function lacksConversion(record: FileRecord): boolean {
  if (record.converted?.url || record.isConvertible === false) return false;
  if (record.conversionErrorCode) return PASSING_FAILURES.includes(record.conversionErrorCode);
  return seemsOffice([record.filename, record.displayFilename, record.url.split('?', 1)[0]], record.mimeType);
}

interface Rendition {
  body: BlobBody;
  type: TextType;
}

async function renderPdf(ctx: TextParts, file: LocalFile, warnings: Set<string>): Promise<Rendition | undefined> {
  if (!ctx.providers.convertsToPdf || !isWordOrSlides(file.type.format)) return undefined;
  const path = await file.scratch.newPath();
  try {
    await ctx.providers.toPdf({ file, outputPath: path, signal: ctx.signal, owner: ctx.owner });
    return { body: { path, size: (await stat(path)).size }, type: { extension: '.pdf', mimeType: 'application/pdf' } };
  } catch (error) {
    ctx.signal.throwIfAborted();
    warnings.add(`The file was converted to Markdown instead of PDF. ${messageOf(toServiceError(error))}`);
    return undefined;
  }
}

async function renderText(ctx: TextParts, file: LocalFile, warnings: Set<string>): Promise<Rendition> {
  const extracted = await extractText(ctx, file, { tables: 'csv' });
  for (const warning of extracted.warnings) warnings.add(warning);
  return { body: bodyOfText(extracted.text), type: textTypeFor(file.type) };
}

/**
 * Models take PDFs, pictures and text as they are, but not Office files. This stores a version that they can read
 * beside the original. A failure is an outcome too.
 */
export async function storeConverted(
  ctx: TextParts,
  source: LocalFile,
  original: Original,
  warnings: Set<string>,
): Promise<ConversionOutcome> {
  const { format, mimeType } = source.type;
  if (!isWordOrSlides(format) && !isWorkbook(format))
    return {
      ...NOT_CONVERTED,
      isConvertible: seemsOffice([source.filename, original.name], mimeType) ? false : undefined,
    };
  try {
    const file = await wholeFile(source);
    const { body, type } = (await renderPdf(ctx, file, warnings)) ?? (await renderText(ctx, file, warnings));
    const filename = withExtension(file.filename, type.extension);
    const derived = { suffix: `converted${type.extension}`, filename, headers: headersFor(type, filename), body };
    const { name, gcs } = await storeDerived(ctx, original, { ...derived, role: 'converted' }, warnings);
    return { ...NOT_CONVERTED, converted: { url: await longLink(ctx, name), gcs, mimeType: type.mimeType } };
  } catch (error) {
    const { message, code } = toServiceError(error);
    ctx.log.warn('A conversion failed', { code, error: describeError(error, code === 'internal') });
    return { ...NOT_CONVERTED, conversionError: message, conversionErrorCode: code };
  }
}

/** Converts a record's file some time after its upload, and gives the record the outcome. */
export async function convertStored(ctx: TextParts, { id, record }: FoundRecord, warnings: Set<string>): Promise<void> {
  const copy = copyOf(ctx, record);
  const blob = copy && (await ctx.primary.stat(copy.name));
  if (!blob) return;
  await ctx.tempDisk.use(async (scratch) => {
    const file = await openStored(scratch, ctx.primary, blob, filenameOf(record) || undefined);
    const original = { name: blob.name, facts: { ...blob.facts, ...id, contextId: id.contextId } };
    // Only its start may be at hand, and an Office file says what it is near its end.
    const outcome = await storeConverted(ctx, await wholeFile(file).catch(() => file), original, warnings);
    const converted = copyOf(ctx, outcome.converted);
    if (!converted && !outcome.conversionErrorCode) outcome.isConvertible = false;
    await attach(ctx, id, original, converted ? [converted.name] : [], (current) =>
      copyOf(ctx, current)?.name === blob.name
        ? { ...current, ...outcome, mimeType: current.mimeType ?? file.type.mimeType }
        : current,
    );
  });
}
