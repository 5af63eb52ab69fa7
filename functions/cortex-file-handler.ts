import type { Call, HttpFunction } from '../lib/hosts/http-function.js';
import { isMultipart, parseParameters, readParameters, type RawParameters } from '../lib/http/parameters.js';
import { selectorSchema } from '../lib/http/schemas.js';
import { answerDelete } from './delete.js';
import { answerFetch, answerHashRequest, answerProcess } from './process.js';
import { answerSetRetention } from './set-retention.js';
import { noFile, withPostedFile, type Posted } from './shared/posted-file.js';
import { answerUpload } from './upload.js';

/** Callers rely on this order. */
async function dispatch(call: Call, raw: RawParameters, wrapList: boolean, posted?: Posted): Promise<Response> {
  const hashReply = await answerHashRequest(call, raw);
  if (hashReply) return hashReply;
  const { method } = call.request;
  const { setRetention, operation } = parseParameters(selectorSchema, raw);
  if (setRetention || operation === 'setRetention') return answerSetRetention(call, raw);
  const fetchReply = await answerFetch(call, raw);
  if (fetchReply) return fetchReply;
  if (method === 'DELETE' || operation === 'delete') return answerDelete(call, raw, { wrapList });
  if (method === 'PUT') return answerSetRetention(call, raw);
  if (method !== 'POST' || raw.has('uri')) return answerProcess(call, raw);
  if (!posted) throw noFile();
  return answerUpload(call, posted);
}

function singleRoute(name: string, route: string, { wrapList }: { wrapList: boolean }): HttpFunction {
  return {
    name,
    route,
    methods: ['GET', 'POST', 'PUT', 'DELETE'],
    authLevel: 'function',
    async handler(call) {
      if (isMultipart(call.request))
        return withPostedFile(call, (posted) => dispatch(call, posted.raw, wrapList, posted));
      return dispatch(call, await readParameters(call), wrapList);
    },
  };
}

/** Cortex is given one URL and sends everything there. Callers of the first two names expect a wrapped delete list. */
export const cortexFunctions: HttpFunction[] = [
  singleRoute('CortexFileHandler', 'api/CortexFileHandler', { wrapList: true }),
  singleRoute('MediaFileChunker', 'api/MediaFileChunker', { wrapList: true }),
  singleRoute('fileHandler', 'file-handler', { wrapList: false }),
  singleRoute('apiFileHandler', 'api/file-handler', { wrapList: false }),
];
