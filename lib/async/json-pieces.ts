import type { Bytes } from './byte-streams.js';
import { LongText, SLICE_CHARACTERS, slicesOf, utf8Of, type Text } from './text-pieces.js';
import { weightOf } from './weight.js';

/** Up to this weight, one call of `JSON.stringify` takes a few milliseconds. */
const LIGHT_WEIGHT = 4 * SLICE_CHARACTERS;

const isText = (value: unknown): value is Text => typeof value === 'string' || value instanceof LongText;

const isLight = (value: unknown): boolean => weightOf(value, LIGHT_WEIGHT) <= LIGHT_WEIGHT;

function isEncoded(value: unknown): value is Bytes {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** What goes between the quotes of a JSON string. */
export function* escaped(text: Text): Generator<string> {
  for (const slice of slicesOf(text)) yield JSON.stringify(slice).slice(1, -1);
}

function* itemPieces(items: unknown[]): Generator<string> {
  for (const [index, item] of items.entries()) {
    if (index > 0) yield ',';
    yield* jsonPieces(item);
  }
}

function* fieldPieces(fields: object): Generator<string> {
  for (const [index, [name, value]] of Object.entries(fields)
    .filter((field) => field[1] !== undefined)
    .entries()) {
    yield `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
    yield* jsonPieces(value);
  }
}

function* between(start: string, inner: Iterable<string>, end: string): Generator<string> {
  yield start;
  yield* inner;
  yield end;
}

export function jsonPieces(value: unknown): Iterable<string> {
  if (isLight(value)) return [JSON.stringify(value) ?? 'null'];
  if (isText(value)) return between('"', escaped(value), '"');
  return Array.isArray(value) ? between('[', itemPieces(value), ']') : between('{', fieldPieces(value as object), '}');
}

/** The JSON of plain data: at once if it is small, else as a stream. A stream of bytes is taken to be JSON already. */
export function encodeJson(value: unknown): Buffer | Bytes {
  if (isEncoded(value)) return value;
  return isLight(value) ? Buffer.from(JSON.stringify(value)) : utf8Of(jsonPieces(value));
}
