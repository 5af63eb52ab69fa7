import { z } from 'zod';
import { hasCode, ServiceError } from '../errors.js';
import { REQUEST_LIMITS } from '../limits.js';
import { readMultipart, type FilePart } from './multipart.js';
import type { RequestBody } from './request-body.js';

/** Parameters as they arrived, from all sources. A blank value counts as absent. */
export type RawParameters = Map<string, unknown>;

export interface ParameterSources {
  url: URL;
  request: Request;
  body: RequestBody;
}

export interface FileReceiver {
  maxBytes: number;
  /** `soFar` lacks any fields that follow the file. */
  onFile(this: void, part: FilePart, soFar: RawParameters): Promise<void>;
}

/** Room for a form's fields and boundaries beside its files. */
const FORM_OVERHEAD_BYTES = 2 ** 18;

/** The first source to name a parameter wins. */
export function addParameters(raw: RawParameters, entries: Iterable<[string, unknown]>): RawParameters {
  for (const [name, value] of entries) if (value !== '' && value != null && !raw.has(name)) raw.set(name, value);
  return raw;
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseJsonObject(text: string, parse: (text: string) => unknown = JSON.parse): Record<string, unknown> {
  try {
    const value = parse(text);
    if (isJsonObject(value)) return value;
  } catch {
    // The parser's message quotes the body, which may hold a secret.
  }
  throw new ServiceError('invalid_body', 'The request body is not a valid JSON object');
}

async function bodyEntries(body: RequestBody, contentType: string): Promise<Iterable<[string, unknown]>> {
  const isJson = /[/+]json\b/i.test(contentType);
  // Anything long that does not claim to be JSON is a file sent without a form, and holds no parameters.
  const text = await body.text(REQUEST_LIMITS.jsonBytes).catch((error: unknown) => {
    if (isJson || !hasCode(error, 'limit_exceeded')) throw error;
    return '';
  });
  if (!text.trim()) return [];
  if (isJson || /^\s*\{\s*"/.test(text)) {
    const json = parseJsonObject(text);
    return [...Object.entries(isJsonObject(json.params) ? json.params : {}), ...Object.entries(json)];
  }
  return /^application\/x-www-form-urlencoded/i.test(contentType) ? new URLSearchParams(text) : [];
}

export function isMultipart(request: Request): boolean {
  return /^multipart\/form-data\s*;.*\bboundary=/i.test(request.headers.get('content-type') ?? '');
}

/** Reads the query, then a JSON body, a JSON body wrapped in `params`, or a form. */
export async function readParameters(
  { url, request, body }: ParameterSources,
  receiver?: FileReceiver,
): Promise<RawParameters> {
  const raw = addParameters(new Map(), url.searchParams);
  if (!body.isPresent) return raw;
  const contentType = request.headers.get('content-type') ?? '';
  if (!isMultipart(request)) return addParameters(raw, await bodyEntries(body, contentType));
  const maxBytes = (receiver?.maxBytes ?? REQUEST_LIMITS.jsonBytes) + FORM_OVERHEAD_BYTES;
  await readMultipart(body.read(maxBytes, 'The upload'), contentType, {
    onField: (name, value) => addParameters(raw, [[name, value]]),
    onFile: receiver && ((part) => receiver.onFile(part, raw)),
  });
  return raw;
}

/** Queries and forms carry only text, and JSON callers send ids as numbers. */
function coerce(value: unknown, schema: z.core.$ZodType): unknown {
  if ('innerType' in schema._zod.def) return coerce(value, schema._zod.def.innerType as z.core.$ZodType);
  if (schema instanceof z.ZodBoolean && typeof value === 'string')
    return /^(true|false)$/i.test(value) ? /^t/i.test(value) : value;
  if (schema instanceof z.ZodNumber && typeof value === 'string') return Number(value);
  return schema instanceof z.ZodString && Number.isSafeInteger(value) ? String(value) : value;
}

/** A schema's messages complete the sentence "<name> ...", unless they are whole sentences fixed by the API. */
export function parseParameters<Schema extends z.ZodObject>(schema: Schema, raw: RawParameters): z.output<Schema> {
  const given: Record<string, unknown> = {};
  for (const [name, field] of Object.entries<z.core.$ZodType>(schema.shape)) {
    if (raw.has(name)) given[name] = coerce(raw.get(name), field);
  }
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new ServiceError(
    'invalid_parameter',
    /^[A-Z]/.test(message) ? message : `The parameter ${path.join('.')} ${message}`,
  );
}
