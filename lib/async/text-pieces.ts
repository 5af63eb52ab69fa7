// A text may be hundreds of megabytes. Copying or encoding it in one go would freeze every other request, so whatever
// handles one on the main thread does so a slice at a time, and lets other work in between.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Bytes } from './byte-streams.js';

/** Encoded or escaped in about a millisecond. */
export const SLICE_CHARACTERS = 2 ** 18;

/** A text kept in the pieces that it arrived in. A string joined from them would be copied whole at its first use. */
export class LongText {
  length = 0;
  readonly pieces: string[] = [];

  add(piece: string): this {
    this.pieces.push(piece);
    this.length += piece.length;
    return this;
  }

  slice(start: number, end: number): string {
    let [part, at] = ['', 0];
    for (const piece of this.pieces) {
      if (at < end) part += piece.slice(Math.max(start - at, 0), end - at);
      at += piece.length;
    }
    return part;
  }

  toString(): string {
    return this.pieces.join('');
  }

  toJSON(): string {
    return this.toString();
  }
}

export type Text = string | LongText;

const startsPair = (unit: number): boolean => unit >= 0xd800 && unit < 0xdc00;

/** Never cuts between the two halves of a character. */
export function* slicesOf(text: Text): Generator<string> {
  let firstHalf = '';
  for (const piece of typeof text === 'string' ? [text] : text.pieces) {
    for (let start = 0; start < piece.length; start += SLICE_CHARACTERS) {
      const slice = firstHalf + piece.slice(start, start + SLICE_CHARACTERS);
      firstHalf = startsPair(slice.charCodeAt(slice.length - 1)) ? slice.slice(-1) : '';
      yield firstHalf ? slice.slice(0, -1) : slice;
    }
  }
  if (firstHalf) yield firstHalf;
}

/** The texts as UTF-8, in pieces of about a slice, however long or short each text is. */
export async function* utf8Of(texts: Iterable<Text> | AsyncIterable<Text>): Bytes {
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
export function isShort(text: Text): boolean {
  return text.length <= 16 * SLICE_CHARACTERS;
}

/** A body for a blob that can be read more than once. A short text has a known size, and so takes one call to store. */
export function bodyOfText(text: Text): Buffer | Bytes {
  if (isShort(text)) return Buffer.from(text.toString());
  return { [Symbol.asyncIterator]: () => utf8Of([text])[Symbol.asyncIterator]() };
}

/** Decodes UTF-8 that arrives in pieces. A byte-order mark is part of the text. */
export async function* textOf(bytes: Bytes): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  for await (const piece of bytes) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}
