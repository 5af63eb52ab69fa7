import type { Bytes } from './byte-streams.js';
import { SLICE_CHARACTERS, slicesOf, utf8Of } from './text-pieces.js';

/** Writing a value costs about as much as this many characters, whatever it holds. */
const VALUE_WEIGHT = 32;
/** Up to this weight, one call of `JSON.stringify` takes a few milliseconds. */
const LIGHT_WEIGHT = 4 * SLICE_CHARACTERS;

/** Stops counting once the value is known to be heavy. */
function weightOf(value: unknown): number {
  if (typeof value === 'string') return VALUE_WEIGHT + value.length;
  let weight = VALUE_WEIGHT;
  if (typeof value !== 'object' || value === null) return weight;
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    if ((weight += weightOf(inner)) > LIGHT_WEIGHT) break;
  }
  return weight;
}

function isEncoded(value: unknown): value is Bytes {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** What goes between the quotes of a JSON string. */
export function* escaped(text: string): Generator<string> {
  for (const slice of slicesOf(text)) yield JSON.stringify(slice).slice(1, -1);
}

export function* jsonPieces(value: unknown): Generator<string> {
  if (weightOf(value) <= LIGHT_WEIGHT) {
    yield JSON.stringify(value) ?? 'null';
    return;
  }
  const [isText, isList] = [typeof value === 'string', Array.isArray(value)];
  yield isText ? '"' : isList ? '[' : '{';
  if (isText) yield* escaped(value as string);
  let separator = '';
  for (const [name, inner] of isText ? [] : isList ? (value as unknown[]).entries() : Object.entries(value as object)) {
    if (inner === undefined && !isList) continue;
    yield isList ? separator : `${separator}${JSON.stringify(name)}:`;
    yield* jsonPieces(inner);
    separator = ',';
  }
  yield isText ? '"' : isList ? ']' : '}';
}

/** The JSON of plain data: at once if it is small, else as a stream. A stream of bytes is taken to be JSON already. */
export function encodeJson(value: unknown): Buffer | Bytes {
  if (isEncoded(value)) return value;
  return weightOf(value) <= LIGHT_WEIGHT ? Buffer.from(JSON.stringify(value)) : utf8Of(jsonPieces(value));
}
