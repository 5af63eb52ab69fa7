// A text may be hundreds of megabytes. Copying or encoding it in one go would freeze every other request, so whatever
// handles one on the main thread does so a slice at a time, and lets other work in between.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Bytes } from './byte-streams.js';

/** Encoded or escaped in about a millisecond. */
export const SLICE_CHARACTERS = 2 ** 18;

const startsPair = (unit: number): boolean => unit >= 0xd800 && unit < 0xdc00;

/** Never cuts between the two halves of a character. */
export function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end: number; start < text.length; start = end) {
    end = start + SLICE_CHARACTERS;
    if (startsPair(text.charCodeAt(end - 1))) end++;
    yield text.slice(start, end);
  }
}

/** The texts as UTF-8, in pieces of about a slice, however long or short each text is. */
export async function* utf8Of(texts: Iterable<string> | AsyncIterable<string>): Bytes {
  let pending = '';
  for await (const text of texts) {
    for (const slice of slicesOf(text)) {
      if ((pending += slice).length < SLICE_CHARACTERS) continue;
      yield Buffer.from(pending);
      pending = '';
      await nextTurn();
    }
  }
  if (pending) yield Buffer.from(pending);
}

/** Short enough to be encoded in one go. */
export function isShort(text: string): boolean {
  return text.length <= 16 * SLICE_CHARACTERS;
}

/** A body for a blob that can be read more than once. A short text has a known size, and so takes one call to store. */
export function bodyOfText(text: string): Buffer | Bytes {
  if (isShort(text)) return Buffer.from(text);
  return { [Symbol.asyncIterator]: () => utf8Of([text])[Symbol.asyncIterator]() };
}

/** Decodes UTF-8 that arrives in pieces. A byte-order mark is part of the text. */
export async function* textOf(bytes: Bytes): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  for await (const piece of bytes) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}
