import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { ConvertOptions, FileType, Format } from '../documents/types.js';
import type { SplitRequest } from '../media/types.js';
import type { Progress } from '../records/progress.js';
import type { Context } from '../operations/context.js';
import { headersFor } from '../files/file-names.js';
import { shortLink } from '../files/links.js';
import { wholeFile, type LocalFile } from '../files/local-file.js';
import { newBlobName } from '../files/receive-file.js';
import { describeBlob, discardBlobs, storeBlob } from '../files/store-blob.js';

export interface TextOptions extends ConvertOptions {
  /** A route in the providers file. */
  model?: string;
  /** Skips outside converters. */
  builtinOnly?: boolean;
}

export interface ExtractedText {
  text: string;
  reader: string;
  warnings: string[];
}

type TextType = Pick<FileType, 'extension' | 'mimeType' | 'charset'>;

export const MARKDOWN: TextType = { extension: '.md', mimeType: 'text/markdown', charset: 'utf-8' };
export const WORKBOOK_FORMATS: readonly (Format | undefined)[] = ['xls', 'xlsx', 'ods'];

/** What the text of such a file is when tables are kept as CSV. */
export function textTypeFor({ format, extension, mimeType }: FileType): TextType {
  if (WORKBOOK_FORMATS.includes(format)) return { extension: '.csv', mimeType: 'text/csv', charset: 'utf-8' };
  return format === 'text' || format === 'csv'
    ? { extension: extension || '.txt', mimeType, charset: 'utf-8' }
    : MARKDOWN;
}

/** A stored recording that would take much of the temp disk is read in ranges instead. */
export async function recordingInput(ctx: Context, file: LocalFile): Promise<SplitRequest['input']> {
  const { stored, size } = file;
  if (file.isWhole || !stored || size <= ctx.tempDisk.maxBytes / 4)
    return wholeFile(file, Infinity).then(({ path }) => ({ path }));
  const read = (start: number, end: number): Promise<Readable> =>
    Promise.resolve(Readable.from(stored.store.read(stored.name, { start, end }), { objectMode: false }));
  return { size, read };
}

async function convertDocument(
  ctx: Context,
  file: LocalFile,
  options: TextOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  const { model, password, language, ocr, pageMarkers, tables } = options;
  const { path, filename, contentType, type } = file;
  const source = { path, filename, contentType };
  const control = { signal: ctx.signal, onProgress: (done: number, total: number) => progress?.advance(done, total) };
  const builtin = (): Promise<ExtractedText> =>
    ctx.converter.convert({ ...source, type }, { password, language, ocr, pageMarkers, tables }, control);
  // An outside converter gives Markdown, and plain text needs none.
  const isOursAlone = type.format === 'text' || (tables === 'csv' && textTypeFor(type) !== MARKDOWN);
  if (isOursAlone || options.builtinOnly) return builtin();

  const lent: string[] = [];
  const link = async (): Promise<string> => {
    if (file.stored?.store === ctx.primary) return shortLink(ctx, file.stored.name);
    const name = newBlobName(randomUUID(), file);
    lent.push(name);
    await storeBlob(ctx, name, file, describeBlob(ctx, headersFor(type, filename), { role: 'working' }));
    return shortLink(ctx, name);
  };
  try {
    return await ctx.providers.toMarkdown({ file: source, model, link, builtin, signal: ctx.signal });
  } finally {
    await discardBlobs(ctx, lent);
  }
}

/** The one way from a file to its text, for every route: a reader, an outside converter, or a transcriber. */
export async function extractText(
  ctx: Context,
  file: LocalFile,
  options: TextOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  if (file.type.kind !== 'media') {
    const { text, reader, warnings } = await convertDocument(ctx, await wholeFile(file), options, progress);
    return { text, reader, warnings };
  }
  return ctx.providers.transcribe({
    input: await recordingInput(ctx, file),
    workDir: await file.scratch.folder(),
    model: options.model,
    language: options.language,
    signal: ctx.signal,
    onProgress: (done, total) => progress?.advance(done, total),
  });
}
