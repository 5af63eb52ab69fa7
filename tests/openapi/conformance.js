// Judges real replies by the served document alone.
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parseEvents } from '../support/client.js';

/** The headers that tell a caller something of ours, as opposed to HTTP's own. */
const OUR_HEADER = /^(x-(?!content-type-options|accel-buffering|ms-)|location$|retry-after$|content-range$)/;

/** The document lets replies gain fields. Here a field that it does not list is a fault. */
function closed(document) {
  const close = (_name, value) =>
    value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
  return JSON.parse(JSON.stringify(document), close);
}

const patternOf = (path) => new RegExp(`^${path.replace('{name}', '.+').replace(/\{\w+\}/g, '[^/]+')}$`);

export function createJudge(served) {
  const document = closed(served);
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true }));
  ajv.addSchema({ $id: 'api', components: document.components });

  const validators = new Map();

  function faultsIn(value, schema) {
    const json = JSON.stringify(schema).replaceAll('"#/', '"api#/');
    if (!validators.has(json)) validators.set(json, ajv.compile(JSON.parse(json)));
    const validate = validators.get(json);
    return validate(value) ? [] : [ajv.errorsText(validate.errors)];
  }

  function operationFor(method, address) {
    const { pathname } = new URL(address, 'http://localhost');
    return Object.entries(document.paths).find(([path]) => patternOf(path).test(pathname))[1][method.toLowerCase()];
  }

  function bodyFaults({ content = {} }, { headers, text, body }) {
    if (!text) return [];
    const type = headers.get('content-type').split(';')[0];
    const media = content[type] ?? content['*/*'];
    if (!media) return [`The type ${type} is not listed`];
    if (type === 'text/event-stream')
      return parseEvents(text).flatMap((event) => faultsIn(event, media['x-event-data']));
    return faultsIn(body ?? text, media.schema ?? {});
  }

  function replyFaults(operation, reply) {
    const listed = operation.responses[reply.status];
    if (!listed) return [`The status ${reply.status} is not listed`];
    const response = listed.$ref ? document.components.responses[listed.$ref.split('/').at(-1)] : listed;
    const headerFaults = [...reply.headers].flatMap(([name, value]) => {
      if (!OUR_HEADER.test(name)) return [];
      const [, header] = Object.entries(response.headers).find(([known]) => known.toLowerCase() === name) ?? [];
      return header ? faultsIn(value, header.schema) : [`The header ${name} is not listed`];
    });
    return [...headerFaults, ...bodyFaults(response, reply)];
  }

  function requestFaults({ parameters, requestBody }, { query = {}, json, body }) {
    const inQuery = parameters.filter((parameter) => parameter.in === 'query');
    const queryFaults = Object.entries(query).flatMap(([name, value]) => {
      const parameter = inQuery.find((known) => known.name === name);
      return parameter ? faultsIn(value, parameter.schema) : [`The parameter ${name} is not listed`];
    });
    if (json) return [...queryFaults, ...faultsIn(json, requestBody.content['application/json'].schema)];
    if (!(body instanceof FormData)) return queryFaults;
    const asValue = ([name, value]) => [name, name === 'files' ? [''] : value instanceof Blob ? '' : value];
    const fields = Object.fromEntries([...body].map(asValue));
    return [...queryFaults, ...faultsIn(fields, requestBody.content['multipart/form-data'].schema)];
  }

  return { operationFor, requestFaults, replyFaults };
}
