import { randomUUID } from 'node:crypto';
import { unescape } from 'node:querystring';
import { loaderDocuments, loaderSchema } from '../lib/clients/open-webui.js';
import { mustNotBeEmpty } from '../lib/files/local-file.js';
import { withIntake } from '../lib/files/receive-file.js';
import type { HttpFunction } from '../lib/hosts/http-function.js';
import { addParameters, parseParameters } from '../lib/http/parameters.js';
import { jsonReply, readerHeaders } from '../lib/http/replies.js';
import { fileToMarkdown } from '../lib/operations/markdown.js';

export const openWebUiFunction: HttpFunction = {
  name: 'openWebUi',
  route: 'process',
  methods: ['PUT'],
  authLevel: 'function',
  errorStyle: 'json',
  handler: ({ ctx, request, url, body }) =>
    withIntake(ctx, async (intake) => {
      // Open WebUI names its user, so its users take turns at the workers as contexts do.
      const user: [string, unknown] = ['contextId', request.headers.get('x-openwebui-user-id')];
      const options = parseParameters(loaderSchema, addParameters(new Map(), [...url.searchParams, user]));
      const incoming = {
        bytes: body.read(ctx.config.maxFileBytes, 'The file'),
        filename: unescape(request.headers.get('x-filename') ?? '') || 'file',
        contentType: request.headers.get('content-type') ?? undefined,
      };
      const file = await intake.receive(incoming, randomUUID());
      mustNotBeEmpty(file);
      const result = await fileToMarkdown(ctx, file, { ...options, output: 'pages' });
      return jsonReply(loaderDocuments(file.filename, result), 200, readerHeaders(result.reader, result.warnings));
    }),
};
