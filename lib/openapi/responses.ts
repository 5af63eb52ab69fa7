import { ServiceError } from '../errors.js';
import type { HttpFunction, Method } from '../hosts/http-function.js';
import { errorReply, type ErrorStyle } from '../http/replies.js';
import type { Action, Reply } from './action.js';
import { ERROR_CODES, ERROR_MEANINGS } from './error-codes.js';
import { REPLY_HEADERS } from './headers.js';
import { anyOf, referenceTo } from './json-schema.js';
import { errorCode, errorSchema } from './reply-schemas.js';

/** Asks the code that sends errors which of them get this status. */
function errorWith(status: number, style: ErrorStyle = 'text'): Reply {
  const codes = ERROR_CODES.filter((code) => errorReply(new ServiceError(code, ''), style).status === status);
  return {
    status,
    description: codes.map((code) => `- \`${code}\`: ${ERROR_MEANINGS[code]}`).join('\n'),
    headers: status === 503 ? ['X-Error-Code', 'Retry-After'] : ['X-Error-Code'],
    ...(style === 'json' ? { json: [errorSchema] } : { mediaType: 'text/plain' }),
  };
}

function contentOf(replies: Reply[]): Record<string, object> {
  const content: Record<string, object> = {};
  const schemaOf = (kind: 'json' | 'events'): object =>
    anyOf([...new Set(replies.flatMap((reply) => reply[kind] ?? []))].map(referenceTo));
  for (const { json, events, mediaType } of replies) {
    if (json) content['application/json'] = { schema: schemaOf('json') };
    // OpenAPI 3.1 has no keyword for the items of a stream.
    if (events) content['text/event-stream'] = { schema: { type: 'string' }, 'x-event-data': schemaOf('events') };
    if (mediaType) content[mediaType] = mediaType.startsWith('text/') ? { schema: { type: 'string' } } : {};
  }
  return content;
}

/** The replies of one status, as one response. */
function responseOf(replies: Reply[], method: Method): object {
  const headers = replies
    .flatMap((reply) => reply.headers ?? [])
    .map((name) => {
      const schema = name === 'X-Error-Code' ? referenceTo(errorCode) : { type: 'string' };
      return [name, { description: REPLY_HEADERS[name], schema }] as const;
    });
  return {
    description: [...new Set(replies.map(({ description }) => description))].join('\n\n'),
    headers: Object.fromEntries(headers),
    content: method === 'HEAD' ? undefined : contentOf(replies),
  };
}

function errorStatuses({ authLevel }: HttpFunction, actions: Action[]): Set<number> {
  const takesInput = actions.some(({ parameters, body }) => parameters ?? body);
  return new Set([
    ...actions.flatMap(({ errors = [] }) => errors),
    ...(takesInput ? [400, 413] : []),
    ...(authLevel === 'function' ? [401, 403] : []),
    500,
    503,
  ]);
}

/** A plain error is the same on every route, so it goes into `shared` and is referred to. */
export function describeResponses(
  row: HttpFunction,
  method: Method,
  actions: Action[],
  shared: Record<string, object>,
): Record<number, object> {
  const own = actions.flatMap(({ replies }) => replies);
  const errors = errorStatuses(row, actions);
  const responses: Record<number, object> = {};
  for (const status of new Set([...own.map(({ status = 200 }) => status), ...errors])) {
    const replies = own.filter((reply) => (reply.status ?? 200) === status);
    if (replies.length > 0 || method === 'HEAD') {
      responses[status] = responseOf(
        errors.has(status) ? [...replies, errorWith(status, row.errorStyle)] : replies,
        method,
      );
      continue;
    }
    const name = `${row.errorStyle === 'json' ? 'Json' : 'Text'}Error${status}`;
    shared[name] ??= responseOf([errorWith(status, row.errorStyle)], method);
    responses[status] = { $ref: `#/components/responses/${name}` };
  }
  return responses;
}
