import { LongText } from './text-pieces.js';

/** Writing or reading a value costs about as much as this many characters, whatever it holds. */
const VALUE_WEIGHT = 32;

/** What it costs to serialise plain data, in characters. Counting stops once it is past `most`. */
export function weightOf(value: unknown, most: number): number {
  if (typeof value === 'string' || value instanceof LongText) return VALUE_WEIGHT + value.length;
  let weight = VALUE_WEIGHT;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return weight;
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    if ((weight += weightOf(inner, most)) > most) break;
  }
  return weight;
}
