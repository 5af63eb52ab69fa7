import { setImmediate as nextTurn } from 'node:timers/promises';
import { slicesOf, type Text } from '../async/text-pieces.js';
import { chunkText } from '../documents/chunk-text.js';
import { DOCUMENT_LIMITS } from '../limits.js';

/** A cut is chosen from a chunk's length of text and a few characters beyond it. */
const LOOKAHEAD = 100;

/** The same chunks as `chunkText` gives, made a slice at a time so that a long text freezes no other request. */
export async function* textChunks(text: Text, size: number = DOCUMENT_LIMITS.chunkCharacters): AsyncGenerator<string> {
  let rest = '';
  for (const slice of slicesOf(text)) {
    rest += slice;
    for (const chunk of chunkText(rest, size)) {
      if (rest.length < size + LOOKAHEAD) break;
      yield chunk;
      rest = rest.slice(chunk.length);
    }
    await nextTurn();
  }
  yield* chunkText(rest, size);
}
