import { setImmediate as nextTurn } from 'node:timers/promises';
import { chunkText } from '../documents/chunk-text.js';
import { DOCUMENT_LIMITS } from '../limits.js';

const CHUNKS_A_TURN = 50;

/** The same chunks as `chunkText` gives, made a few at a time so that a long text freezes no other request. */
export async function* textChunks(
  text: string,
  size: number = DOCUMENT_LIMITS.chunkCharacters,
): AsyncGenerator<string> {
  const windowSize = Math.max(size, 1000) * CHUNKS_A_TURN;
  let start = 0;
  for (; text.length - start > windowSize; await nextTurn()) {
    const windowEnd = start + windowSize;
    for (const chunk of chunkText(text.slice(start, windowEnd), size)) {
      // Near the window's end, a cut could not see all that follows it.
      if (windowEnd - start < 2 * size + 100) break;
      yield chunk;
      start += chunk.length;
    }
  }
  yield* chunkText(text.slice(start), size);
}
