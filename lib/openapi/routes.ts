import { z } from 'zod';
import {
  bucketSchema,
  eraseSchema,
  expandSchema,
  listSchema,
  readBucketSchema,
  selectorSchema,
} from '../http/schemas.js';
import type { Action, Reply, RouteDescription } from './action.js';
import { CLIENT_ROUTES } from './client-routes.js';
import * as files from './file-actions.js';
import * as replies from './reply-schemas.js';

export const TAGS = {
  Files: 'Store files, and turn them into text or audio chunks.',
  Markdown: 'Any file as Markdown, in one call.',
  Jobs: 'Long work, started with `async=true` and followed here.',
  Buckets: 'Several files as one text for a chat, in the form of the g4f file API.',
  'Other clients': "The calls that OpenAI's SDKs, Open WebUI, g4f and MCP clients make.",
  'Single route': 'All that `Files` offers at one address, as Cortex calls it.',
  'Local storage': 'Where signed links lead when no Blob Storage is configured.',
  Service: 'The service itself. No key is needed.',
};

const readActions = [files.checkHash, files.clearHash, files.fetchUrl, files.processUri];

/** An action that the method does not pick on the single route is picked by a parameter. */
function pickedBy(action: Action, how: string, selectors: z.ZodRawShape): Action {
  const description = `With ${how}. ${action.description}`;
  return { ...action, description, parameters: { ...selectors, ...action.parameters } };
}

function singleRoute(style: { wrapList: boolean }): RouteDescription {
  const { operation, setRetention } = selectorSchema.shape;
  const remove = files.deleteFiles(style);
  const picked = [
    pickedBy(files.setRetention, '`setRetention=true` or `operation=setRetention`', { setRetention, operation }),
    pickedBy(remove, '`operation=delete`', { operation }),
  ];
  return {
    tag: 'Single route',
    summary: 'Do what the parameters ask for',
    methods: {
      GET: [...readActions, ...picked],
      POST: [files.upload, ...readActions, ...picked],
      PUT: [files.setRetention],
      DELETE: [remove, files.clearHash],
    },
  };
}

const streamEnd = 'A failure after the start arrives as a last event with `error`.';

const { bucketId, ...bucketContext } = bucketSchema.shape;
const bucketEvents: Reply = { description: streamEnd, events: [replies.bucketEvent, replies.errorSchema] };
const readBucket = { parameters: readBucketSchema.omit({ bucketId: true }).shape, errors: [404] };

const bucket: RouteDescription = {
  tag: 'Buckets',
  path: { bucketId },
  methods: {
    POST: [
      {
        summary: 'Add files to a bucket',
        description: 'A file named `downloads.json` that holds `[{"url": ...}]` lists URLs to download.',
        parameters: bucketContext,
        body: 'files',
        headers: { 'X-Recognition-Language': 'The language of the recordings among the files.' },
        replies: [{ description: 'The files that were added.', json: [replies.filledBucket] }],
      },
    ],
    GET: [
      {
        ...readBucket,
        summary: "Read a bucket's text",
        description: 'With `Accept: text/event-stream`, events take the place of the text.',
        replies: [
          { description: 'Each file in a code fence that opens with its name.', mediaType: 'text/plain' },
          bucketEvents,
        ],
      },
    ],
    DELETE: [
      {
        summary: 'Delete a bucket',
        parameters: bucketContext,
        replies: [{ description: 'The bucket is gone.', json: [replies.deletedBucket] }],
        errors: [404],
      },
    ],
  },
};

const bucketStream: RouteDescription = {
  ...bucket,
  methods: { GET: [{ ...readBucket, summary: 'Read a bucket, with events for progress', replies: [bucketEvents] }] },
};

function bucketMedia(summary: string): RouteDescription {
  const read: Action = {
    summary,
    parameters: bucketContext,
    replies: [
      { description: 'The file.', mediaType: '*/*' },
      { status: 206, description: 'The range that was asked for.', mediaType: '*/*', headers: ['Content-Range'] },
      { status: 302, description: 'With Blob Storage, a short-lived link to the file.', headers: ['Location'] },
    ],
    errors: [404],
  };
  return {
    tag: 'Buckets',
    path: { bucketId, name: z.string().describe('As in `media`.') },
    methods: { GET: [read], HEAD: [read] },
  };
}

const listFiles: Action = {
  summary: "List a context's files",
  parameters: listSchema.shape,
  replies: [{ description: 'One page of its records.', json: [replies.fileList] }],
};

const eraseContext: Action = {
  summary: 'Erase a context',
  description: 'Removes all that was stored under it, permanent or not: files, extracts, buckets, jobs and records.',
  parameters: eraseSchema.shape,
  replies: [{ description: 'The context is empty.', json: [replies.erasedContext] }],
};

const expandChat: Action = {
  summary: 'Fill buckets into a chat request',
  description: 'Takes an OpenAI-style chat request, and replaces each content part `{"bucket_id": ...}` with the text.',
  parameters: {
    messages: z.array(z.unknown()).describe('Every other field passes through.').optional(),
    ...expandSchema.shape,
  },
  replies: [{ description: 'The request, ready for a model.', json: [replies.chatRequest], headers: ['X-Text-Cut'] }],
  errors: [404],
};

const jobRoute = { tag: 'Jobs', path: { id: z.string().describe('From the reply with status 202.') } };
const onJob = (summary: string, reply: Reply): Action[] => [{ summary, replies: [reply], errors: [404] }];
const jobReply = { description: 'The job as it now is.', json: [replies.job] };

const linkRoute = { tag: 'Local storage', path: { name: z.string().describe('`<folder>/<file>`, as in the link.') } };
const signature = { expires: z.int().describe('In seconds since 1970.'), sig: z.string().describe('The signature.') };

const readLink: Action = {
  summary: 'Follow a signed link',
  query: signature,
  headers: { Range: 'One range of bytes.' },
  replies: [
    { description: 'The file.', mediaType: '*/*' },
    { status: 206, description: 'The range.', mediaType: '*/*', headers: ['Content-Range'] },
    { status: 416, description: 'The range is outside the file.', mediaType: 'text/plain', headers: ['Content-Range'] },
  ],
  errors: [403, 404],
};

const writeLink: Action = {
  summary: "Send a direct upload's bytes",
  query: signature,
  body: 'bytes',
  replies: [{ status: 201, description: 'Stored; the upload can now be completed.' }],
  errors: [403, 404, 409],
};

const health: Action = {
  summary: 'Check the stores',
  replies: [
    { description: 'Every configured store answers.', json: [replies.health] },
    { status: 503, description: 'A store does not answer, or is full.', json: [replies.health] },
  ],
};

const unchanged = { status: 304, description: "The browser's copy is current." };
const page: Action = {
  summary: 'Try the service in a browser',
  replies: [{ description: 'The page.', mediaType: 'text/html' }, unchanged],
};
const pageFile: Action = {
  summary: 'Get a script, style sheet or icon of the page',
  replies: [{ description: 'The file.', mediaType: '*/*' }, unchanged],
  errors: [404],
};
const openApi: Action = {
  summary: 'Get this document',
  replies: [{ description: 'OpenAPI 3.1.', mediaType: 'application/json' }],
};

/** By the name of the row in the route table. */
export const ROUTES: Record<string, RouteDescription> = {
  CortexFileHandler: singleRoute({ wrapList: true }),
  MediaFileChunker: singleRoute({ wrapList: true }),
  fileHandler: singleRoute({ wrapList: false }),
  apiFileHandler: singleRoute({ wrapList: false }),
  upload: { tag: 'Files', methods: { POST: [files.upload] } },
  process: {
    tag: 'Files',
    summary: 'Process a file, fetch a URL, or check a hash',
    methods: { GET: readActions, POST: readActions },
  },
  delete: { tag: 'Files', methods: { DELETE: [files.deleteFiles({ wrapList: false })] } },
  setRetention: { tag: 'Files', methods: { POST: [files.setRetention], PUT: [files.setRetention] } },
  contextFiles: { tag: 'Files', methods: { GET: [listFiles], DELETE: [eraseContext] } },
  beginUpload: { tag: 'Files', methods: { POST: [files.beginUpload] } },
  completeUpload: {
    tag: 'Files',
    path: { id: z.string().describe('From the reply that began the upload.') },
    methods: { POST: [files.completeUpload] },
  },
  markitdown: {
    tag: 'Markdown',
    summary: 'Convert a file to Markdown',
    methods: { GET: [files.markdownOfNamed], POST: [files.markdownOfPosted, files.markdownOfNamed] },
  },
  job: {
    ...jobRoute,
    methods: { GET: onJob('Get a job', jobReply), DELETE: onJob('Cancel a job, or delete its result', jobReply) },
  },
  jobEvents: {
    ...jobRoute,
    methods: {
      GET: onJob('Follow a job', {
        description: `The job at each change, until it ends. ${streamEnd}`,
        events: [replies.job, replies.errorSchema],
      }),
    },
  },
  bucket,
  bucketEvents: bucketStream,
  backendBucket: bucket,
  backendBucketEvents: bucketStream,
  bucketMedia: bucketMedia("Get a bucket's picture, recording or video"),
  bucketThumbnail: bucketMedia("Get a small version of a bucket's picture"),
  chatExpand: { tag: 'Buckets', methods: { POST: [expandChat] } },
  files: { ...linkRoute, methods: { GET: [readLink], HEAD: [readLink] } },
  createFile: { ...linkRoute, methods: { PUT: [writeLink] } },
  ...CLIENT_ROUTES,
  health: { tag: 'Service', methods: { GET: [health] } },
  page: { tag: 'Service', methods: { GET: [page], HEAD: [page] } },
  pageFile: { tag: 'Service', path: { file: z.string() }, methods: { GET: [pageFile] } },
  openApi: { tag: 'Service', methods: { GET: [openApi] } },
};
