import type { SourceFile } from '../documents/types.js';
import { hasCode, ServiceError } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { callProvider, ProviderFailure } from './call-provider.js';
import { multipart } from './multipart.js';
import { readReply } from './read-reply.js';
import type { Router } from './router.js';
import type { Endpoint, ProvidedText } from './types.js';

export interface MarkdownRequest {
  file: SourceFile;
  model?: string;
  /** A URL from which a provider can download the file; asked for only when a GET endpoint's turn comes. */
  link(): Promise<string>;
  builtin(): Promise<ProvidedText>;
  /** The caller's `contextId`. Owners take turns at a provider that makes them wait. */
  owner?: string;
  signal?: AbortSignal;
}

export async function toMarkdown(router: Router, request: MarkdownRequest): Promise<ProvidedText> {
  const route = router.find('markdown', request.model);
  if (!route) return request.builtin();

  let outsideTried = false;
  let ownError: unknown;
  try {
    return await router.run(route, {
      task: 'convert the file to Markdown',
      owner: request.owner,
      signal: request.signal,
      async attempt(step) {
        if (!step.endpoint) return request.builtin().catch((error: unknown) => giveWay((ownError = error)));
        outsideTried = true;
        const text = await convertAt(step.endpoint, request);
        // Converters without OCR report a scan as an empty success.
        if (!text && step !== route.steps.at(-1)) throw new ProviderFailure('found no text', { declined: true });
        return { text, reader: step.provider, warnings: [] };
      },
    });
  } catch (error) {
    const ownErrorSaysAll = ownError !== undefined && (!outsideTried || isUnreadable(ownError));
    throw hasCode(error, 'providers_failed') && ownErrorSaysAll ? ownError : error;
  }
}

function isUnreadable(error: unknown): boolean {
  return hasCode(error, 'unsupported_type', 'document_unreadable');
}

/** Lets the next provider try, unless the request is at fault in a way that none should get round. */
function giveWay(error: unknown): never {
  if (hasCode(error, 'document_encrypted', 'limit_exceeded', 'invalid_parameter', 'invalid_file', 'cancelled'))
    throw error;
  const reason = error instanceof ServiceError ? `failed (${error.message})` : 'failed unexpectedly';
  throw new ProviderFailure(reason, { declined: isUnreadable(error) });
}

async function convertAt(endpoint: Endpoint, request: MarkdownRequest): Promise<string> {
  const target =
    endpoint.method === 'GET'
      ? { endpoint: { ...endpoint, url: endpoint.url + encodeURIComponent(await request.link()) } }
      : { endpoint, body: await multipart(request.file) };
  const call = { ...target, maxReplyBytes: PROVIDER_LIMITS.markdownReplyBytes, signal: request.signal };
  return callProvider(call, (reply) => readReply(reply, 'markdown', { endpoint }));
}
