import type { Bytes } from './byte-streams.js';
import { LongText, SLICE_CHARACTERS, slicesOf, utf8Of, type Text } from './text-pieces.js';

/** Writing a value costs about as much as this many characters, whatever it holds. */
const VALUE_WEIGHT = 32;
/** Up to this weight, one call of `JSON.stringify` takes a few milliseconds. */
const LIGHT_WEIGHT = 4 * SLICE_CHARACTERS;

const isText = (value: unknown): value is Text => typeof value === 'string' || value instanceof LongText;

/** Stops counting once the value is known to be heavy. */
function weightOf(value: unknown): number {
  if (isText(value)) return VALUE_WEIGHT + value.length;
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
  if (weightOf(value) <= LIGHT_WEIGHT) return [JSON.stringify(value) ?? 'null'];
  if (isText(value)) return between('"', escaped(value), '"');
  return Array.isArray(value) ? between('[', itemPieces(value), ']') : between('{', fieldPieces(value as object), '}');
}

/** The JSON of plain data: at once if it is small, else as a stream. A stream of bytes is taken to be JSON already. */
export function encodeJson(value: unknown): Buffer | Bytes {
  if (isEncoded(value)) return value;
  return weightOf(value) <= LIGHT_WEIGHT ? Buffer.from(JSON.stringify(value)) : utf8Of(jsonPieces(value));
}
