import { z } from 'zod';
import type { errorBody } from '../http/replies.js';
import type { BucketEvent } from '../buckets/read-bucket.js';
import type { BucketMedia } from '../buckets/media.js';
import type { Chunk, Metadata, Place, WrittenBlock } from '../documents/types.js';
import type { ListedFile } from '../files/list.js';
import type { FileList } from '../operations/context-files.js';
import type { HashReply } from '../operations/check-hash.js';
import type { HashDeleteReply } from '../operations/delete.js';
import type { UploadTicket } from '../operations/direct-upload.js';
import type { FileReply } from '../operations/file-reply.js';
import type { StoredChunk } from '../operations/media-chunks.js';
import type { SavedText } from '../text/save-text.js';
import type { Health, StoreHealth } from '../operations/health.js';
import type { JobView } from '../jobs/job-view.js';
import type { MarkdownReply } from '../operations/markdown.js';
import type { Processed } from '../operations/process.js';
import type { RetentionReply } from '../operations/set-retention.js';
import { ERROR_CODES } from './error-codes.js';

/** A schema for each field of `Reply` and for no other, optional where the field is. A drift fails to compile. */
type Fields<Reply> = {
  [Name in keyof Required<Reply>]: object extends Pick<Reply, Name>
    ? z.ZodOptional<z.ZodType<Reply[Name]>>
    : z.ZodType<Reply[Name]>;
};

/** The schemas that the document lists by name. */
export const namedSchemas = z.registry<{ id: string }>();

export function named<Schema extends z.ZodType>(id: string, schema: Schema): Schema {
  namedSchemas.add(schema, { id });
  return schema;
}

const text = (description: string): z.ZodString => z.string().describe(description);
const optionalText = z.string().optional();
const time = z.iso.datetime();
const url = text('A signed, long-lived link.');
const shortLivedUrl = text('A signed link that lasts 5 minutes unless asked otherwise.');
const gcs = text('The copy in the mirror, as `gs://bucket/name`.').optional();
const expiresAt = time.nullable().describe('When the file goes, or null while it is permanent.');
const reader = text('The reader or readers that produced the text.');
const warnings = z.array(z.string()).describe('A sentence for each thing that was left out or is in doubt.');

export const errorCode = named('ErrorCode', z.enum(ERROR_CODES));

const failure = z.object({ message: text('Names the cause.'), code: errorCode });
export const errorSchema = named('Error', z.object({ error: failure } satisfies Fields<ReturnType<typeof errorBody>>));

const fileFields = {
  message: z.string(),
  filename: text('The name that the user gave the file.').optional(),
  displayFilename: text('The same as `filename`.').optional(),
  url,
  shortLivedUrl,
  gcs,
  hash: optionalText,
  contextId: optionalText,
  requestId: optionalText,
  mimeType: text('Judged from the bytes.').optional(),
  permanent: z.boolean().optional(),
  expiresAt: expiresAt.optional(),
  converted: z
    .object({ url, shortLivedUrl, gcs, mimeType: optionalText } satisfies Fields<NonNullable<FileReply['converted']>>)
    .describe('Markdown for a Word file or slides, CSV for a workbook.')
    .optional(),
  conversionError: text('Why there is no `converted`. The upload itself is good.').optional(),
  conversionErrorCode: optionalText,
  warnings: warnings.optional(),
} satisfies Fields<FileReply>;

export const storedFile = named('StoredFile', z.object(fileFields));

export const checkedFile = named(
  'CheckedFile',
  z.object({
    ...fileFields,
    shortLivedUrl: text('Freshly signed. It leads to the converted file when there is one.'),
    expiresInMinutes: z.number(),
    timestamp: time.optional(),
  } satisfies Fields<HashReply>),
);

export const retainedFile = named(
  'RetainedFile',
  z.object({ ...fileFields, retention: z.enum(['temporary', 'permanent']) } satisfies Fields<RetentionReply>),
);

const savedFields = {
  url,
  shortLivedUrl,
  blobName: z.string(),
  filename: z.string(),
  mimeType: z.string(),
  expiresAt: time,
  reader,
  warnings: warnings.optional(),
} satisfies Fields<SavedText>;

export const fetchedText = named(
  'FetchedText',
  z.object({ ...fileFields, ...savedFields } satisfies Fields<FileReply & SavedText>),
);

const mediaChunk = z.object({
  uri: url,
  shortLivedUrl,
  offset: z.number().describe('Seconds from the start of the recording.'),
  duration: z.number().describe('In seconds; 0 for an image.'),
  gcs,
} satisfies Fields<StoredChunk>);

export const processResults = [
  named('TextChunks', z.array(z.string()).describe("A document's text. Joined, the chunks are the whole of it.")),
  named('MediaChunks', z.array(named('MediaChunk', mediaChunk)).describe('Audio chunks, or an image unchanged.')),
  named('SavedText', z.object(savedFields)),
] satisfies z.ZodType<Processed['result']>[];

type Deleted = HashDeleteReply['deleted'];

const deletion = z.object({
  provider: z.enum(['primary', 'backup']),
  result: text('The address of what was removed.'),
} satisfies Fields<Deleted['deleted'][number]>);

export const deletedFile = named(
  'DeletedFile',
  z.object({
    message: z.string(),
    deleted: z.object({
      hash: z.string(),
      filename: z.string(),
      displayFilename: z.string(),
      deleted: z.array(deletion),
    } satisfies Fields<Deleted>),
  } satisfies Fields<HashDeleteReply>),
);

export const deletedUrls = named('DeletedUrls', z.array(z.string()).describe('The addresses of what was removed.'));
export const wrappedDeletedUrls = named('WrappedDeletedUrls', z.object({ body: deletedUrls }));

const listedFile = z.object({
  hash: z.string(),
  filename: z.string(),
  mimeType: z.string(),
  permanent: z.boolean(),
  expiresAt,
  timestamp: optionalText,
} satisfies Fields<ListedFile>);

export const fileList = named(
  'FileList',
  z.object({
    files: z.array(listedFile),
    cursor: text('Gives the next page. The last page has none.').optional(),
  } satisfies Fields<FileList>),
);
export const erasedContext = named(
  'ErasedContext',
  z.object({ deleted: z.int().min(0).describe('How many files it had.') }),
);

const fraction = z.number().describe('A fraction of the page as it is shown, from its top left.');
const place = {
  pages: z.tuple([z.int(), z.int()]).describe('The first and the last, from 1. A slide is a page.').optional(),
  boxes: z
    .array(z.object({ page: z.int(), left: fraction, top: fraction, right: fraction, bottom: fraction }))
    .optional(),
  sheet: optionalText,
  range: text('Such as `A2:F40`.').optional(),
  start: z.number().describe('In seconds.').optional(),
  end: z.number().describe('In seconds.').optional(),
  file: text('The member or attachment that it came from.').optional(),
} satisfies Fields<Place>;

const block = named(
  'Block',
  z.object({
    type: z.enum(['heading', 'paragraph', 'list', 'table', 'code', 'formula', 'quote', 'picture', 'note', 'furniture']),
    text: text('Markdown.'),
    level: z.int().describe('Of a heading.').optional(),
    ...place,
  } satisfies Fields<WrittenBlock>),
);

const chunk = named(
  'Chunk',
  z.object({
    text: text('Markdown.'),
    tokens: z.int().describe('Counted as `o200k_base`.'),
    headings: z.array(z.string()).describe('The headings above it, outermost first.'),
    ...place,
  } satisfies Fields<Chunk>),
);

const metadata = z.object({
  title: optionalText,
  author: optionalText,
  created: optionalText,
  pages: z.int().optional(),
  duration: z.number().describe('In seconds.').optional(),
} satisfies Fields<Metadata>);

export const markdown = named(
  'Markdown',
  z.object({
    text: text('Empty for a file that holds no text. Absent with `output=blocks` or `output=chunks`.').optional(),
    blocks: z.array(block).optional(),
    chunks: z.array(chunk).optional(),
    metadata: metadata.describe('From the file itself.'),
    provider: text('The same as `reader`.'),
    model: text('The route that was asked for, or else the reader.'),
    reader,
    warnings,
    filename: optionalText,
    uri: optionalText,
    hash: optionalText,
    markdown: text('The same as `text`, for a `uri` or a `hash`.').optional(),
    cached: z.boolean().describe('For a `hash`: whether the text had been extracted before.').optional(),
  } satisfies Fields<Omit<MarkdownReply, 'pages'>>),
);

export const uploadTicket = named(
  'UploadTicket',
  z.object({
    id: text('Completes the upload.'),
    uploadUrl: text('Takes the bytes, once, and needs no key.'),
    method: z.literal('PUT'),
    headers: z.record(z.string(), z.string()).describe('To send with the bytes.'),
    expiresAt: time.describe('The transfer must start before this.'),
    requestId: z.string(),
  } satisfies Fields<UploadTicket>),
);

const jobFields = {
  id: z.string(),
  operation: text('`process`, `fetch` or `markdown`.'),
  state: z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']),
  progress: z.number().min(0).max(1),
  attempts: z.int().min(0),
  createdAt: time,
  expiresAt: time,
  error: failure.optional(),
  result: z
    .union([...processResults, storedFile, fetchedText, markdown])
    .describe('Once the job has succeeded, the body that the direct call would have had.')
    .optional(),
  reader: reader.optional(),
  warnings: warnings.optional(),
} satisfies Fields<JobView>;

export const job = named('Job', z.object(jobFields));
export const acceptedJob = named('AcceptedJob', z.object({ ...jobFields, location: text("The job's address.") }));

const bucketMedia = z.object({
  name: z.string(),
  url,
  text: text("A recording's words, when they could be had within the call.").optional(),
  width: z.int().optional(),
  height: z.int().optional(),
} satisfies Fields<BucketMedia>);

export const filledBucket = named(
  'FilledBucket',
  z.object({
    bucket_id: z.string(),
    url: text('The path to read it from.'),
    files: z.array(z.string()),
    media: z.array(bucketMedia),
  }),
);
export const deletedBucket = named('DeletedBucket', z.object({ bucket_id: z.string(), message: z.string() }));

type EventFields<Action> = Fields<BucketEvent & { action: Action }>;
const size = z.int().min(0).describe('Bytes of text so far.');
const file = z.string();

export const bucketEvent = named(
  'BucketEvent',
  z.union([
    z.object({ action: z.literal('download'), count: z.int().min(1) } satisfies EventFields<'download'>),
    z.object({ action: z.enum(['load', 'refine']), size, file, warnings: warnings.optional() } satisfies EventFields<
      'load' | 'refine'
    >),
    z.object({ action: z.literal('skip'), file, ...failure.shape } satisfies EventFields<'skip'>),
    z.object({ action: z.literal('delete_files') } satisfies EventFields<'delete_files'>),
    z.object({ action: z.literal('done'), size } satisfies EventFields<'done'>),
  ]),
);

export const chatRequest = named(
  'ChatRequest',
  z.record(z.string(), z.unknown()).describe('The chat request as it was sent, with the text filled in.'),
);

const storeHealth = named(
  'StoreHealth',
  z.object({
    kind: z.string(),
    ok: z.boolean(),
    full: z.literal(true).describe('Reads and deletes still work.').optional(),
  } satisfies Fields<StoreHealth>),
);

export const health = named(
  'Health',
  z.object({
    status: z.enum(['healthy', 'unhealthy']),
    version: z.string(),
    stores: z.object({
      primary: storeHealth,
      records: storeHealth,
      mirror: storeHealth.optional(),
      temp: storeHealth.optional(),
    } satisfies Fields<Health['stores']>),
  } satisfies Fields<Health>),
);
