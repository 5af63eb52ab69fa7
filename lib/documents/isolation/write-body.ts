import { stat, writeFile } from 'node:fs/promises';
import type { Conversion } from '../types.js';

/** All that a conversion says but its text, blocks, chunks or pages, which are in a file of `bytes` bytes. */
export type WrittenConversion = Omit<Conversion, 'text' | 'blocks' | 'chunks' | 'pages'> & { bytes: number };

/** Encoding this much at a time spares the worker a second copy of the whole text. */
const CHARACTERS_A_WRITE = 2 ** 20;

const startsPair = (unit: number): boolean => unit >= 0xd800 && unit < 0xdc00;

function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end: number; start < text.length; start = end) {
    end = start + CHARACTERS_A_WRITE;
    if (startsPair(text.charCodeAt(end - 1))) end++;
    yield text.slice(start, end);
  }
}

function* jsonOf(items: readonly unknown[]): Generator<string> {
  let pending = '[';
  for (const [index, item] of items.entries()) {
    pending += (index > 0 ? ',' : '') + JSON.stringify(item);
    if (pending.length < CHARACTERS_A_WRITE) continue;
    yield* slicesOf(pending);
    pending = '';
  }
  yield `${pending}]`;
}

/** Writes the blocks, chunks or pages as a JSON array if there are any, and otherwise the text as UTF-8. */
export async function writeBody(conversion: Conversion, path: string): Promise<WrittenConversion> {
  const { text, blocks, chunks, pages, ...rest } = conversion;
  const items = blocks ?? chunks ?? pages;
  await writeFile(path, items ? jsonOf(items) : slicesOf(text));
  return { ...rest, bytes: (await stat(path)).size };
}
