import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { jsonPieces } from '../async/json-pieces.js';
import { utf8Of, type Text } from '../async/text-pieces.js';
import { MARKDOWN_TYPE, TRANSCRIPT_TYPE } from '../documents/options.js';
import type { Conversion, ConvertOptions, SourceFile } from '../documents/types.js';
import { headersFor } from '../files/file-names.js';
import { shortLink } from '../files/links.js';
import { wholeFile, type LocalFile } from '../files/local-file.js';
import { discardBlobs, storeLoose } from '../files/loose-blobs.js';
import { newBlobName } from '../files/receive-file.js';
import type { SplitRequest } from '../media/types.js';
import type { ProvidedText } from '../providers/types.js';
import type { Progress } from '../records/progress.js';
import type { TextParts } from './text-parts.js';
import { MARKDOWN, textTypeFor } from './text-types.js';

export interface TextOptions extends ConvertOptions {
  /** A route in the providers file. */
  model?: string;
  /** Skips outside converters. */
  builtinOnly?: boolean;
}

export interface ExtractedText extends Omit<Conversion, 'format' | 'text'> {
  text: Text;
}

/** A stored recording that would take much of the temp disk is read in ranges instead. */
export async function recordingInput(
  ctx: Pick<TextParts, 'tempDisk'>,
  file: LocalFile,
): Promise<SplitRequest['input']> {
  const { stored, size } = file;
  if (file.isWhole || !stored || size <= ctx.tempDisk.maxBytes / 4)
    return wholeFile(file, Infinity).then(({ path }) => ({ path }));
  const read = (start: number, end: number): Promise<Readable> =>
    Promise.resolve(Readable.from(stored.store.read(stored.name, { start, end }), { objectMode: false }));
  return { size, read };
}

/** Requests carry other fields beside their options, and a worker is sent none of those. */
function convertOptionsOf(options: TextOptions): ConvertOptions {
  const { password, language, ocr, pageMarkers, tables, output, maxTokens, content, links } = options;
  const { pictures, pictureFolder, pictureBase, pictureLinkTokens } = options;
  const forPictures = { pictures, pictureFolder, pictureBase, pictureLinkTokens };
  return { password, language, ocr, pageMarkers, tables, output, maxTokens, content, links, ...forPictures };
}

async function readInWorker(
  ctx: Pick<TextParts, 'converter' | 'signal' | 'owner'>,
  source: SourceFile,
  options: ConvertOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  const onProgress = (done: number, total: number): void => progress?.advance(done, total);
  const control = { signal: ctx.signal, owner: ctx.owner, onProgress, keepsPieces: true };
  const { format, ...extracted } = await ctx.converter.convert(source, options, control);
  return extracted;
}

const wantsText = ({ output = 'text' }: ConvertOptions): boolean => output === 'text';

/** An outside converter is lent a short link, to a working copy if the file is not stored. */
async function askProviders(
  ctx: TextParts,
  file: LocalFile,
  model: string | undefined,
  builtin: () => Promise<ProvidedText>,
): Promise<ProvidedText> {
  const { path, filename, contentType, type, stored } = file;
  const lent: string[] = [];
  const link = async (): Promise<string> => {
    if (stored?.store === ctx.primary) return shortLink(ctx, stored.name);
    const name = newBlobName(randomUUID(), file);
    lent.push(name);
    await storeLoose(
      ctx,
      { name, headers: headersFor(type, filename), facts: { role: 'working', contextId: ctx.owner } },
      file,
    );
    return shortLink(ctx, name);
  };
  try {
    const { signal, owner } = ctx;
    return await ctx.providers.toMarkdown({
      file: { path, filename, contentType },
      model,
      link,
      builtin,
      signal,
      owner,
    });
  } finally {
    await discardBlobs(ctx, lent);
  }
}

async function readDocument(
  ctx: TextParts,
  file: LocalFile,
  given: TextOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  const { path, filename, contentType, type } = file;
  const options = convertOptionsOf(given);
  let own: ExtractedText | undefined;
  const builtin = async (): Promise<ExtractedText> =>
    (own = await readInWorker(ctx, { path, filename, contentType, type }, options, progress));
  // An outside converter gives Markdown, and plain text needs none.
  const isOursAlone = type.format === 'text' || (options.tables === 'csv' && textTypeFor(type) !== MARKDOWN);
  if (isOursAlone || given.builtinOnly) return builtin();

  const { text, reader, warnings } = await askProviders(ctx, file, given.model, async () => ({
    ...(await builtin()),
    text: '',
  }));
  if (own) return { ...own, reader, warnings };
  if (wantsText(options) && options.links !== 'text') return { text, reader, warnings, metadata: {} };
  const markdown = await file.scratch.save(utf8Of([text]));
  const written = await readInWorker(ctx, { path: markdown.path, type: MARKDOWN_TYPE }, options);
  return { ...written, reader, warnings: [...warnings, ...written.warnings] };
}

async function readRecording(
  ctx: TextParts,
  file: LocalFile,
  options: TextOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  const { text, reader, warnings, segments, duration } = await ctx.providers.transcribe({
    input: await recordingInput(ctx, file),
    workDir: await file.scratch.folder(),
    model: options.model,
    language: options.language,
    signal: ctx.signal,
    owner: ctx.owner,
    onProgress: (done, total) => progress?.advance(done, total),
  });
  const heard = { reader, warnings, metadata: { duration } };
  if (wantsText(options)) return { text, ...heard };
  const { path } = await file.scratch.save(utf8Of(jsonPieces(segments)));
  const { output, maxTokens } = options;
  return { ...(await readInWorker(ctx, { path, type: TRANSCRIPT_TYPE }, { output, maxTokens })), ...heard };
}

/** The one way from a file to its text, for every route: a reader, an outside converter, or a transcriber. */
export async function extractText(
  ctx: TextParts,
  file: LocalFile,
  options: TextOptions,
  progress?: Progress,
): Promise<ExtractedText> {
  return file.type.kind === 'media'
    ? readRecording(ctx, file, options, progress)
    : readDocument(ctx, await wholeFile(file), options, progress);
}
