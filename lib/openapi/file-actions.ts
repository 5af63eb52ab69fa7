import * as requests from '../http/schemas.js';
import type { Action } from './action.js';
import * as replies from './reply-schemas.js';

const selector = requests.selectorSchema.shape;
const stored = { description: 'The stored file.', json: [replies.storedFile] };

/** For work that a caller may leave to a job. */
function orAsJob(action: Action): Action {
  return {
    ...action,
    parameters: { ...action.parameters, ...requests.asyncSchema.shape },
    headers: { Prefer: '`respond-async` runs the work as a job.' },
    replies: [
      ...action.replies,
      {
        status: 202,
        description: 'The work was queued as a job.',
        json: [replies.acceptedJob],
        headers: ['Location', 'Retry-After'],
      },
    ],
  };
}

export const upload: Action = {
  summary: 'Upload a file',
  description: 'Stores a file of any type for 30 days. With a `hash` it can be found, kept and deleted later.',
  parameters: requests.uploadSchema.shape,
  body: 'file',
  replies: [stored],
  errors: [404],
};

export const checkHash: Action = {
  summary: 'Check a hash',
  description: 'With `checkHash=true` and `hash`: confirms that the file is stored, and signs a fresh link.',
  parameters: {
    checkHash: selector.checkHash,
    generateShortLived: selector.generateShortLived,
    ...requests.checkHashSchema.shape,
  },
  needsOneOf: ['checkHash', 'generateShortLived'],
  replies: [{ description: 'The file that has the hash.', json: [replies.checkedFile] }],
  errors: [404],
};

export const clearHash: Action = {
  summary: 'Clear a hash',
  description: 'With `clearHash=true` and `hash`: removes the record and leaves the file.',
  parameters: { clearHash: selector.clearHash, ...requests.clearHashSchema.shape },
  needsOneOf: ['clearHash'],
  replies: [{ description: '`Hash <hash> removed`.', mediaType: 'text/plain' }],
  errors: [404],
};

export const fetchUrl = orAsJob({
  summary: 'Fetch a URL',
  description: 'With `fetch`: downloads and stores a file, once for each `hash` or URL. `save=true` stores its text.',
  parameters: { fetch: selector.fetch, load: selector.load, restore: selector.restore, ...requests.fetchSchema.shape },
  needsOneOf: ['fetch', 'load', 'restore'],
  replies: [{ description: 'The fetched file, or its text.', json: [replies.storedFile, replies.fetchedText] }],
  errors: [409, 502],
});

export const processUri = orAsJob({
  summary: 'Process a file',
  description: 'With `uri` and `requestId`: cuts a document into text chunks, or a recording into MP3 chunks.',
  parameters: requests.processSchema.shape,
  replies: [
    {
      description: 'The chunks, or the saved text.',
      json: replies.processResults,
      headers: ['X-Reader', 'X-Warnings'],
    },
  ],
  errors: [409, 502],
});

export function deleteFiles({ wrapList }: { wrapList: boolean }): Action {
  const list = wrapList ? replies.wrappedDeletedUrls : replies.deletedUrls;
  return {
    summary: 'Delete files',
    description: 'By `requestId`, all of its files but the permanent ones; by `hash` alone, that file and its record.',
    parameters: requests.deleteSchema.shape,
    needsOneOf: ['requestId', 'hash'],
    replies: [{ description: 'What was deleted.', json: [list, replies.deletedFile] }],
    errors: [404],
  };
}

export const setRetention: Action = {
  summary: 'Set the retention',
  description: 'Keeps the file with this `hash` for good, or for a fresh 30 days.',
  parameters: requests.retentionSchema.shape,
  replies: [{ description: 'The file with its new retention.', json: [replies.retainedFile] }],
  errors: [404],
};

const markdownOutcome = {
  replies: [{ description: 'The text.', json: [replies.markdown] }],
  errors: [404, 409, 415, 422, 502],
};

export const markdownOfPosted = orAsJob({
  summary: 'Convert a posted file',
  description: 'The file is not kept.',
  parameters: requests.markdownFileSchema.shape,
  body: 'file',
  ...markdownOutcome,
});

export const markdownOfNamed = orAsJob({
  summary: 'Convert a URL or a stored file',
  description: 'With `uri` or `hash`. The text of a stored file is extracted once and kept beside it.',
  parameters: requests.markdownSchema.shape,
  needsOneOf: ['uri', 'hash'],
  ...markdownOutcome,
});

export const beginUpload: Action = {
  summary: 'Begin a direct upload',
  description: "Gives a link that writes straight into storage, past the Functions host's size limit.",
  parameters: requests.beginUploadSchema.shape,
  replies: [{ description: 'Where to send the bytes.', json: [replies.uploadTicket] }],
};

export const completeUpload: Action = {
  summary: 'Complete a direct upload',
  description: 'Makes the sent bytes an upload like any other. Repeating the call is harmless.',
  parameters: requests.completeUploadSchema.shape,
  replies: [stored],
  errors: [404, 409],
};
