import { setImmediate } from 'node:timers/promises';
import { PIECE_CHARACTERS, ProseParser, type Passage } from './refining/prose-parser.js';
import { Repeats } from './refining/repeats.js';

type Pieces = AsyncIterable<string> | Iterable<string>;

/** Parses a bounded amount at a time, whatever the size of the pieces, and lets other requests run in between. */
async function* passagesOf(pieces: Pieces): AsyncGenerator<Passage[]> {
  const parser = new ProseParser();
  for await (const piece of pieces) {
    for (let start = 0; start < piece.length; start += PIECE_CHARACTERS) {
      yield parser.add(piece.slice(start, start + PIECE_CHARACTERS));
      await setImmediate();
    }
  }
  yield parser.end();
}

function countSentences(passages: Passage[], repeats: Repeats): void {
  for (const passage of passages) {
    if (typeof passage !== 'string') for (const line of passage.lines) line.forEach((one) => repeats.count(one));
  }
}

function passageWriter(repeats: Repeats): (passage: Passage) => string {
  let wasDropped = false;
  return (passage) => {
    if (typeof passage === 'string') {
      // The blank line after a paragraph goes with it.
      const text = wasDropped && !passage.trim() ? '' : passage;
      wasDropped = false;
      return text;
    }
    const kept = passage.lines.map((line) => line.filter((sentence) => repeats.stays(sentence)).join(''));
    const lines = kept.map((line) => line.trimEnd()).filter(Boolean);
    wasDropped = lines.length === 0;
    return wasDropped ? '' : lines.join(passage.end === '\r\n' ? '\r\n' : '\n') + passage.end;
  };
}

/**
 * Rejoins broken lines of prose and drops the repeats of boilerplate. Tables, lists, headings and code stay as they are.
 * `open` is called twice, because whether a short sentence is boilerplate depends on how often it comes later.
 */
export async function* refinePieces(open: () => Pieces): AsyncGenerator<string> {
  const repeats = new Repeats();
  for await (const passages of passagesOf(open())) countSentences(passages, repeats);
  const write = passageWriter(repeats);
  let carried = '';
  for await (const passages of passagesOf(open())) {
    const text = carried + passages.map(write).join('');
    // Each piece is encoded alone, so none may end in the first half of a surrogate pair.
    const end = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.length - 1 : text.length;
    carried = text.slice(end);
    if (end > 0) yield text.slice(0, end);
  }
  if (carried) yield carried;
}
