import { ServiceError } from '../lib/errors.js';
import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { isMultipart, parseParameters, readParameters, type RawParameters } from '../lib/http/parameters.js';
import { jsonReply } from '../lib/http/replies.js';
import { markdownFileSchema, markdownSchema } from '../lib/http/schemas.js';
import { parseSourceUrl } from '../lib/http/source-url.js';
import { submitFileJob } from '../lib/operations/tasks.js';
import { fileToMarkdown } from '../lib/operations/markdown.js';
import { PROVIDER_USER_AGENT } from '../lib/providers/types.js';
import { noFile, withPostedFile, type Posted } from './shared/posted-file.js';
import { acceptedReply, taskReply, wantsJob } from './shared/task-reply.js';

/** Cortex's `MARKITDOWN_CONVERT_URL` may name this service, and the two may share their settings. */
function isFromOurselves({ request }: Call): boolean {
  return request.headers.get('user-agent') === PROVIDER_USER_AGENT;
}

async function answerPosted(call: Call, posted: Posted): Promise<Response> {
  const file = posted.file();
  const options = { ...parseParameters(markdownFileSchema, posted.raw), builtinOnly: isFromOurselves(call) };
  if (wantsJob(call, posted.raw)) return acceptedReply(call, await submitFileJob(call.ctx, file, options));
  return jsonReply(await fileToMarkdown(call.ctx, file, options));
}

async function answerNamed(call: Call, raw: RawParameters): Promise<Response> {
  const { uri, hash, ...options } = parseParameters(markdownSchema, raw);
  if (hash !== undefined) return taskReply(call, raw, { operation: 'markdown', input: { ...options, hash } });
  if (uri === undefined) {
    throw call.request.method === 'POST'
      ? noFile()
      : new ServiceError('invalid_parameter', 'Please pass a uri or a hash');
  }
  parseSourceUrl(uri);
  return taskReply(call, raw, {
    operation: 'markdown',
    input: { ...options, uri, builtinOnly: isFromOurselves(call) },
  });
}

export const markitdownFunction: HttpFunction = {
  name: 'markitdown',
  route: 'api/markitdown',
  methods: ['GET', 'POST'],
  authLevel: 'function',
  errorStyle: 'json',
  async handler(call) {
    if (!isMultipart(call.request)) return answerNamed(call, await readParameters(call));
    return withPostedFile(call, (posted) =>
      posted.hasFile ? answerPosted(call, posted) : answerNamed(call, posted.raw),
    );
  },
};
