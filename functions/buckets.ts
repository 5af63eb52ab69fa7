import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { eventStreamReply, textStreamReply } from '../lib/hosts/stream-reply.js';
import { parseParameters, readParameters, type FileReceiver, type RawParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { bucketSchema, readBucketSchema } from '../lib/http/schemas.js';
import { BUCKET_LIMITS } from '../lib/limits.js';
import { addToBucket, tooManyInBucket } from '../lib/buckets/add-to-bucket.js';
import type { BucketFile } from '../lib/buckets/additions.js';
import { deleteBucket, requireEntries } from '../lib/buckets/bucket-entries.js';
import { readBucket } from '../lib/buckets/read-bucket.js';
import { displayName } from '../lib/files/file-names.js';
import { noFile } from './shared/posted-file.js';

/** The longest that BCP 47 asks anyone to accept. */
const LANGUAGE_TAG_CHARACTERS = 35;

async function bucketParameters(call: Call, receiver?: FileReceiver): Promise<RawParameters> {
  return (await readParameters(call, receiver)).set('bucketId', call.path.bucketId);
}

/** The files wait on disk, because the field that names their context may come last. */
function answerAdd(call: Call): Promise<Response> {
  const { ctx, url } = call;
  return ctx.tempDisk.use(async (scratch) => {
    const files: BucketFile[] = [];
    const raw = await bucketParameters(call, {
      maxBytes: Math.min(BUCKET_LIMITS.totalBytes, ctx.config.maxFileBytes),
      async onFile({ bytes, filename, contentType }) {
        // One more than the limit may be the list of downloads.
        if (files.length > BUCKET_LIMITS.files) throw tooManyInBucket('files');
        files.push({ ...(await scratch.save(bytes)), filename: displayName(filename), contentType });
      },
    });
    const id = parseParameters(bucketSchema, raw);
    if (files.length === 0) throw noFile();
    const language = call.request.headers.get('x-recognition-language')?.slice(0, LANGUAGE_TAG_CHARACTERS) || undefined;
    const added = await addToBucket({ ...ctx, owner: id.contextId }, id, files, language);
    const query = id.contextId === undefined ? '' : `?contextId=${encodeURIComponent(id.contextId)}`;
    return jsonReply({ bucket_id: id.bucketId, url: url.pathname + query, ...added });
  });
}

async function answerRead(call: Call, asEvents: boolean): Promise<Response> {
  const { delete_files, refine_chunks_with_spacy, ...id } = parseParameters(
    readBucketSchema,
    await bucketParameters(call),
  );
  const options = { deleteFiles: delete_files ?? true, refine: refine_chunks_with_spacy ?? false };
  const entries = await requireEntries(call.ctx, id);
  if (asEvents) {
    return eventStreamReply(call, async function* (ctx) {
      for await (const { event } of readBucket(ctx, id, entries, options)) if (event) yield event;
    });
  }
  return textStreamReply(call, async function* (ctx) {
    for await (const { bytes } of readBucket(ctx, id, entries, options)) if (bytes) yield bytes;
  });
}

async function answerBucket(call: Call): Promise<Response> {
  const { method, headers } = call.request;
  if (method === 'POST') return answerAdd(call);
  if (method === 'GET') return answerRead(call, /text\/event-stream/i.test(headers.get('accept') ?? ''));
  const id = parseParameters(bucketSchema, await bucketParameters(call));
  await deleteBucket(call.ctx, id);
  return jsonReply({ bucket_id: id.bucketId, message: 'Bucket deleted successfully' });
}

function bucketRoutes(name: string, prefix: string): HttpFunction[] {
  const shared = { authLevel: 'function', errorStyle: 'json' } as const;
  const route = `${prefix}/{bucketId}`;
  return [
    { ...shared, name, route, methods: ['GET', 'POST', 'DELETE'], handler: answerBucket },
    {
      ...shared,
      name: `${name}Events`,
      route: `${route}/stream`,
      methods: ['GET'],
      handler: (call) => answerRead(call, true),
    },
  ];
}

export const bucketFunctions = [
  ...bucketRoutes('bucket', 'v1/files'),
  ...bucketRoutes('backendBucket', 'backend-api/v2/files'),
];
