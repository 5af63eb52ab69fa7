import { z } from 'zod';
import { CHUNK_TOKENS } from '../documents/options.js';
import { LIFETIMES, LIST_LIMITS, MEDIA_LIMITS, REQUEST_LIMITS } from '../limits.js';
import { AUDIO_PROFILES } from '../media/types.js';

// Callers match on these two.
const PASS_URI = 'Please pass a uri and requestId on the query string or in the request body';
export const PASS_ID = 'Please pass either a requestId or hash in the query string or request body';

function text(whenMissing = 'is required'): z.ZodString {
  return z.string({ error: (issue) => (issue.input === undefined ? whenMissing : 'must be text') });
}

/** A lone surrogate would reach Redis as U+FFFD, and so name the same key as another id. */
function identifier(maxBytes: number, whenMissing?: string): z.ZodString {
  return text(whenMissing)
    .refine((value) => Buffer.byteLength(value) <= maxBytes, `must be at most ${maxBytes} bytes long`)
    .refine((value) => !/[\p{Cc}\p{Cs}]/u.test(value), 'must not hold control characters');
}

function flag(description: string): z.ZodOptional<z.ZodBoolean> {
  return z.boolean('must be true or false').describe(description).optional();
}

function choice<const T extends readonly [string, ...string[]]>(values: T): z.ZodEnum<{ [K in T[number]]: K }> {
  const quoted = values.map((value) => `'${value}'`);
  return z.enum(values, `must be ${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}`);
}

const hash = (whenMissing?: string): z.ZodString =>
  identifier(REQUEST_LIMITS.hashBytes, whenMissing).describe(
    "The caller's own key for a file, such as a hash of its bytes.",
  );

const requestId = (whenMissing?: string): z.ZodString =>
  identifier(REQUEST_LIMITS.contextIdBytes, whenMissing)
    .refine((value) => !/[/\\]|^\.+$/.test(value), 'must be a plain name, not a path')
    .describe('Names the folder that files are stored in, and the progress channel.');

const contextId = identifier(REQUEST_LIMITS.contextIdBytes)
  .describe('Keeps one user or workspace apart from the others.')
  .optional();

const ids = { hash: hash().optional(), contextId, requestId: requestId().optional() };

const textOptions = {
  password: text().describe('Opens a protected PDF, Word file, workbook or deck.').optional(),
  language: text()
    .describe('For OCR, Tesseract codes such as `eng+deu`; for a transcript, a code such as `de`.')
    .optional(),
  ocr: choice(['auto', 'off', 'force']).describe('`auto` reads only pages that have no usable text.').optional(),
  pageMarkers: flag('Puts `<!-- page N -->` before each page.'),
  model: text().describe('A route in the providers file.').optional(),
};

const tokenRange = `must be a whole number from ${CHUNK_TOKENS.least} to ${CHUNK_TOKENS.most}`;
const shapeOptions = {
  output: choice(['text', 'blocks', 'chunks'])
    .describe('`blocks` and `chunks` take the place of `text`, and say where each piece came from.')
    .optional(),
  maxTokens: z
    .number(tokenRange)
    .int(tokenRange)
    .min(CHUNK_TOKENS.least, tokenRange)
    .max(CHUNK_TOKENS.most, tokenRange)
    .describe(`The most that a chunk holds, counted as \`o200k_base\`. ${CHUNK_TOKENS.default} unless given.`)
    .optional(),
  content: choice(['all', 'main'])
    .describe('`main` leaves out menus, banners, running titles and the like.')
    .optional(),
  links: choice(['keep', 'text']).describe("`text` keeps a link's words without its address.").optional(),
  pictures: choice(['mark', 'link']).describe('`link` stores embedded pictures and links to them.').optional(),
};

const { minChunkSeconds, maxChunkSeconds } = MEDIA_LIMITS;
const chunkRange = `must be a number from ${minChunkSeconds} to ${maxChunkSeconds}`;
const mediaOptions = {
  audio: choice(AUDIO_PROFILES)
    .describe('`speech` gives mono at 16 kHz, and is faster. `copy` does not encode again.')
    .optional(),
  chunkSeconds: z
    .number(chunkRange)
    .min(minChunkSeconds, chunkRange)
    .max(maxChunkSeconds, chunkRange)
    .describe('The length of an audio chunk.')
    .optional(),
  splitOnSilence: flag('Moves each cut back to the nearest pause.'),
};

const save = flag("Stores a document's text and replies with a link to it.");
const source = (name: string): z.ZodOptional<z.ZodString> => text().describe(`A URL to ${name}.`).optional();

/** What picks the operation on a route that serves several. */
export const selectorSchema = z.object({
  checkHash: flag('Confirms that the file with this `hash` is stored, and signs a fresh link.'),
  generateShortLived: flag('The same as `checkHash`.'),
  clearHash: flag('Removes the record and leaves the file.'),
  setRetention: flag('Sets the retention.'),
  operation: text().describe('`setRetention` or `delete`.').optional(),
  fetch: source('download and store'),
  load: source('download and store, the same as `fetch`'),
  restore: source('download and store, the same as `fetch`'),
});

export const asyncSchema = z.object({
  async: flag('Replies 202 with a job, as the header `Prefer: respond-async` does.'),
});

export const uploadSchema = z.object(ids);

export const clearHashSchema = z.object({ ...ids, hash: hash(PASS_URI) });

export const checkHashSchema = clearHashSchema.extend({
  shortLivedMinutes: z
    .number()
    .positive()
    .describe('The life of `shortLivedUrl`.')
    .optional()
    .catch(LIFETIMES.shortLinkMinutes),
});

export const processSchema = z.object({
  uri: text(PASS_URI).describe('An http, https or gs:// URL.'),
  requestId: requestId(PASS_URI),
  contextId,
  save,
  ...textOptions,
  ...mediaOptions,
});

export const fetchSchema = z.object({ ...ids, save, ...textOptions });

export const deleteSchema = z.object(ids);

export const retentionSchema = z.object({
  ...ids,
  hash: hash(),
  retention: choice(['temporary', 'permanent']).describe('A temporary file is kept for 30 days.'),
});

export const eraseSchema = z.object({ contextId: contextId.unwrap() });

export const listSchema = eraseSchema.extend({
  limit: z
    .number('must be a whole number')
    .int('must be a whole number')
    .positive('must be above 0')
    .describe(`Files on a page: ${LIST_LIMITS.defaultFiles} unless given, and never more than ${LIST_LIMITS.files}.`)
    .optional(),
  cursor: text().describe('From the page before.').optional(),
});

export const markdownFileSchema = z.object({ requestId: ids.requestId, contextId, ...textOptions, ...shapeOptions });

export const markdownSchema = markdownFileSchema.extend({
  uri: source('read'),
  hash: ids.hash,
  refresh: flag('With `hash`, extracts again instead of using the stored text.'),
});

export const beginUploadSchema = z.object({
  filename: text().describe('The name that the user gave the file.'),
  size: z
    .number('must be a whole number of bytes')
    .int('must be a whole number of bytes')
    .positive('must be above 0')
    .describe('In bytes; a blob of another size is refused.')
    .optional(),
  ...ids,
});

export const completeUploadSchema = z.object({ hash: ids.hash });

export const bucketSchema = z.object({
  bucketId: identifier(REQUEST_LIMITS.contextIdBytes).describe('Any id that the caller invents.'),
  contextId,
});

export const readBucketSchema = bucketSchema.extend({
  delete_files: flag('Removes the source files once their text is stored. On unless `false`.'),
  refine_chunks_with_spacy: flag('Rejoins broken lines and drops repeated boilerplate.'),
});

export const expandSchema = z.object({
  contextId,
  maxCharacters: z
    .number('must be a whole number')
    .int('must be a whole number')
    .positive('must be above 0')
    .describe('Cuts the filled-in text at a chunk boundary.')
    .optional(),
});
