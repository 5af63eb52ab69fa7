import type { z } from 'zod';
import type { Method } from '../hosts/http-function.js';
import type { Action } from './action.js';
import { anyOf, objectSchema, type JsonSchema } from './json-schema.js';

const BYTES: JsonSchema = { type: 'string', format: 'binary' };
const FILE_FIELDS = { file: BYTES, files: { type: 'array', items: BYTES } } satisfies Record<string, JsonSchema>;

/** A parameter is required only if each of the actions requires it. */
function parametersIn(place: 'path' | 'query', shapes: z.ZodRawShape[]): object[] {
  const objects = shapes.map(objectSchema);
  const fields = new Map(objects.flatMap(({ properties = {} }) => Object.entries(properties)));
  return [...fields].map(([name, field]) => {
    const { description, ...schema } = field as JsonSchema;
    return {
      name,
      in: place,
      description,
      required: objects.every(({ required }) => required?.includes(name)),
      schema,
    };
  });
}

function bodySchema({ summary, parameters = {}, needsOneOf, body }: Action): JsonSchema {
  const schema: JsonSchema = { title: summary, ...objectSchema(parameters) };
  if (needsOneOf) schema.anyOf = needsOneOf.map((name) => ({ required: [name] }));
  if (body !== 'file' && body !== 'files') return schema;
  const properties = { [body]: FILE_FIELDS[body], ...schema.properties };
  return { ...schema, properties, required: [body, ...(schema.required ?? [])] };
}

function requestBody(actions: Action[]): object {
  const content: Record<string, object> = {};
  const forms = actions.filter(({ body }) => body === 'file' || body === 'files');
  const plain = actions.filter(({ body }) => !body);
  if (forms.length > 0) content['multipart/form-data'] = { schema: anyOf(forms.map(bodySchema)) };
  if (plain.length > 0) content['application/json'] = { schema: anyOf(plain.map(bodySchema)) };
  if (actions.some(({ body }) => body === 'bytes')) content['application/octet-stream'] = { schema: BYTES };
  const required = actions.every((action) => action.body ?? action.needsOneOf ?? bodySchema(action).required);
  return { required, content };
}

const hasBody = (method: Method): boolean => method === 'POST' || method === 'PUT';

/** The service takes any parameter from the query or the body. The document shows the usual place for the method. */
export function describeRequest(method: Method, actions: Action[], path: z.ZodRawShape = {}): object {
  const queries = actions.map(({ query, parameters }) => ({ ...query, ...(!hasBody(method) && parameters) }));
  const headers = new Map(actions.flatMap((action) => Object.entries(action.headers ?? {})));
  return {
    parameters: [
      ...parametersIn('path', [path]),
      ...parametersIn('query', queries),
      ...[...headers].map(([name, description]) => ({ name, in: 'header', description, schema: { type: 'string' } })),
    ],
    requestBody: hasBody(method) ? requestBody(actions) : undefined,
  };
}
