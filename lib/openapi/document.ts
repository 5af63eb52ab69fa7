import type { HttpFunction, Method } from '../hosts/http-function.js';
import { ROOT_ROUTE } from '../hosts/route-match.js';
import { version } from '../version.js';
import { componentSchemas } from './json-schema.js';
import { describeRequest } from './requests.js';
import { describeResponses } from './responses.js';
import { ROUTES, TAGS } from './routes.js';

const INFO = {
  title: 'Cortex File Handler',
  version,
  description: [
    'Keeps any file, and hands a model Markdown or audio that it can use.',
    'A parameter may be sent in the query string, a JSON body, a JSON body wrapped as `{"params": {...}}`, or a form. ' +
      'The query wins a clash. Replies may gain fields.',
    'An error names its cause, and the header `X-Error-Code` holds a stable code. ' +
      'A standalone server without `API_KEY` needs no key.',
  ].join('\n\n'),
  license: { name: 'MIT', identifier: 'MIT' },
};

const SECURITY_SCHEMES = {
  keyInHeader: { type: 'apiKey', in: 'header', name: 'x-functions-key' },
  keyInQuery: { type: 'apiKey', in: 'query', name: 'code' },
  keyAsBearer: { type: 'http', scheme: 'bearer', description: 'The standalone server only: Azure does not read it.' },
};

function pathOf({ route }: HttpFunction): string {
  return route === ROOT_ROUTE ? '/' : `/${route.replace('{*', '{')}`;
}

function operationId({ name, methods }: HttpFunction, method: Method): string {
  return methods.length === 1 ? name : method.toLowerCase() + name.charAt(0).toUpperCase() + name.slice(1);
}

function describeOperation(row: HttpFunction, method: Method, sharedResponses: Record<string, object>): object {
  const route = ROUTES[row.name];
  const actions = route?.methods[method];
  if (!actions?.[0]) throw new Error(`lib/openapi/routes.ts does not describe ${method} of the function ${row.name}`);
  const list = actions.map(({ summary, description }) => `- **${summary}.** ${description}`).join('\n');
  return {
    operationId: operationId(row, method),
    tags: [route?.tag],
    summary: actions.length === 1 ? actions[0].summary : route?.summary,
    description: actions.length === 1 ? actions[0].description : list,
    security: row.authLevel === 'function' ? Object.keys(SECURITY_SCHEMES).map((name) => ({ [name]: [] })) : [],
    ...describeRequest(method, actions, route?.path),
    responses: describeResponses(row, method, actions, sharedResponses),
  };
}

/** The OpenAPI document for a route table. Throws if a row or one of its methods has no description. */
export function buildDocument(rows: HttpFunction[]): object {
  const paths: Record<string, Record<string, object>> = {};
  const responses: Record<string, object> = {};
  for (const row of rows) {
    const item = (paths[pathOf(row)] ??= {});
    for (const method of row.methods) item[method.toLowerCase()] = describeOperation(row, method, responses);
  }
  return {
    openapi: '3.1.0',
    info: INFO,
    tags: Object.entries(TAGS).map(([name, description]) => ({ name, description })),
    paths,
    components: { schemas: componentSchemas(), responses, securitySchemes: SECURITY_SCHEMES },
  };
}
