import { randomUUID } from 'node:crypto';
import type { Text } from '../async/text-pieces.js';
import type { Config } from '../config.js';
import { ServiceError } from '../errors.js';
import { attach, tieToSource } from '../files/attach.js';
import { findRecord } from '../files/find.js';
import { openStored, type LocalFile } from '../files/local-file.js';
import { storeLoose } from '../files/loose-blobs.js';
import { openUri } from '../files/open-uri.js';
import { copyOf, deletedMeanwhile, fileNotFound, filenameOf } from '../files/record-copies.js';
import type { IntakeStores } from '../files/stores.js';
import type { Progress } from '../records/progress.js';
import type { RecordId } from '../records/record-keys.js';
import { folderOf } from '../storage/blob-names.js';
import type { ExtractedText, TextOptions } from '../text/extract-text.js';
import { extractWithPictures, withPictureLinks, type PictureHome } from '../text/pictures.js';
import { extractOnce, extractSuffix, homeBeside } from '../text/stored-extract.js';
import type { KeptText } from '../text/stored-text.js';
import type { TextParts } from '../text/text-parts.js';
import { asOperation, type OperationScope } from './context.js';

export interface MarkdownOptions extends TextOptions {
  requestId?: string;
  contextId?: string;
}

/** `blobName` is a file that was posted with a job. */
export type MarkdownRequest = MarkdownOptions &
  ({ uri: string } | (RecordId & { refresh?: boolean }) | { blobName: string });

export interface MarkdownReply extends Omit<ExtractedText, 'text' | 'pictures'> {
  /** Absent when blocks, chunks or pages were asked for. */
  text?: Text;
  /** For g4f's clients, which show them: the reader again, and the route that was asked for or else the reader. */
  provider: string;
  model: string;
  filename?: string;
  uri?: string;
  hash?: string;
  markdown?: Text;
  cached?: boolean;
}

type MarkdownParts = OperationScope & TextParts & IntakeStores & { config: Pick<Config, 'documents'> };

async function replyWith(
  ctx: TextParts,
  kept: KeptText,
  { output = 'text', model }: TextOptions,
): Promise<MarkdownReply> {
  const { text, ...rest } = await withPictureLinks(ctx, kept);
  return { text: output === 'text' ? text : undefined, ...rest, provider: rest.reader, model: model ?? rest.reader };
}

/** For a file that has no record: its pictures are temporary files under the request, and in the caller's context. */
function homeInRequest(ctx: TextParts, file: LocalFile, { requestId = randomUUID() }: MarkdownOptions): PictureHome {
  const stem = `${folderOf(requestId)}/${randomUUID()}`;
  const nameOf = (ending: string): string => `${stem}-${ending}`;
  const facts = { role: 'picture', contextId: ctx.owner ?? file.stored?.facts?.contextId } as const;
  return { nameOf, store: (ending, headers, body) => storeLoose(ctx, { name: nameOf(ending), headers, facts }, body) };
}

async function readFile(
  ctx: TextParts,
  file: LocalFile,
  options: MarkdownOptions,
  progress: Progress,
): Promise<MarkdownReply> {
  const kept = await extractWithPictures(ctx, file, options, homeInRequest(ctx, file, options), progress);
  return { ...(await replyWith(ctx, kept, options)), filename: file.filename };
}

/** The pictures of a stored file belong to it, also when it is named by its link. */
async function readLinked(
  ctx: TextParts,
  file: LocalFile,
  options: MarkdownOptions,
  progress: Progress,
): Promise<MarkdownReply> {
  if (!file.stored || options.pictures !== 'link') return readFile(ctx, file, options, progress);
  const { name, facts = {} } = file.stored;
  const { hash, contextId } = facts;
  const id = hash === undefined ? undefined : (await ctx.records.findOwn({ hash, contextId }))?.id;
  const home = id ? homeBeside(ctx, { name, facts }, extractSuffix(name, options)) : homeInRequest(ctx, file, options);
  const kept = await extractWithPictures(ctx, file, options, home, progress);
  const pictures = Object.values(kept.pictureBlobs ?? {});
  if (!id) await tieToSource(ctx, name, pictures, ctx.owner);
  else if (!(await attach(ctx, id, { name, facts }, pictures))) throw deletedMeanwhile();
  return { ...(await replyWith(ctx, kept, options)), filename: file.filename };
}

async function readByHash(
  ctx: MarkdownParts,
  request: MarkdownOptions & RecordId,
  progress: Progress,
): Promise<MarkdownReply> {
  const { hash, contextId, language = ctx.config.documents.language } = request;
  const found = await findRecord(ctx, { hash, contextId });
  if (!found) throw fileNotFound(hash);
  const { kept, cached } = await extractOnce(ctx, found, request, { language, progress });
  ctx.job?.madeFrom(copyOf(ctx, found.record)!.name);
  const reply = await replyWith(ctx, kept, request);
  return { ...reply, cached, markdown: reply.text, hash, filename: filenameOf(found.record), uri: found.record.url };
}

export function fileToMarkdown(
  ctx: OperationScope & TextParts,
  file: LocalFile,
  options: MarkdownOptions,
): Promise<MarkdownReply> {
  return asOperation(ctx, 'markdown', options, (progress) => readFile(ctx, file, options, progress));
}

export function toMarkdown(ctx: MarkdownParts, request: MarkdownRequest): Promise<MarkdownReply> {
  return asOperation(ctx, 'markdown', request, async (progress) => {
    if ('hash' in request) return readByHash(ctx, request, progress);
    return ctx.tempDisk.use(async (scratch) => {
      if ('blobName' in request) {
        const blob = await ctx.primary.stat(request.blobName);
        if (!blob) throw new ServiceError('not_found', 'The file that was posted with this job is no longer stored');
        return readFile(ctx, await openStored(scratch, ctx.primary, blob), request, progress);
      }
      const file = await openUri(ctx, scratch, request.uri);
      if (file.stored) ctx.job?.madeFrom(file.stored.name);
      const reply = await readLinked(ctx, file, request, progress);
      return { ...reply, markdown: reply.text, uri: request.uri };
    });
  });
}
