// A stored text's first line is a comment that holds the reader, its warnings and the like, which may be too long for
// a blob's metadata. The text follows, or else one line of JSON for each block, chunk or page.
import type { Bytes } from '../async/byte-streams.js';
import { jsonPieces } from '../async/json-pieces.js';
import { isShort, LongText, textOf, utf8Of } from '../async/text-pieces.js';
import { READER_VERSION } from '../documents/options.js';
import { hasCode } from '../errors.js';
import type { Uses } from '../files/stores.js';
import type { ExtractedText } from './extract-text.js';

export const LISTS = ['blocks', 'chunks', 'pages'] as const;

/** A text whose pictures are stored. It names them by placeholders, which get fresh links at each reply. */
export interface KeptText extends Omit<ExtractedText, 'pictures'> {
  /** The blob of each picture, by the name in its placeholder. */
  pictureBlobs?: Record<string, string>;
}

export interface TextNote extends Omit<KeptText, 'text' | 'metadata' | (typeof LISTS)[number]> {
  metadata?: KeptText['metadata'];
  /** The first format of stored texts has none. */
  version?: number;
  /** Which list the lines make up, if they are not text. */
  list?: (typeof LISTS)[number];
}

export interface OpenedText {
  note: TextNote;
  pieces: AsyncIterable<string>;
}

const [NOTE_START, NOTE_END] = ['<!-- ', ' -->\n'];

function noteLine(note: TextNote): string {
  return NOTE_START + JSON.stringify(note).replaceAll('>', '\\u003e') + NOTE_END;
}

/** The note is asked for once the first piece is there, as reading the pieces may be what brings it. */
export function encodePieces(pieces: AsyncIterable<string>, note: () => TextNote): Bytes {
  async function* all(): AsyncIterable<string> {
    let first: string | undefined;
    for await (const piece of pieces) yield first === undefined ? (first = noteLine(note())) + piece : piece;
    if (first === undefined) yield noteLine(note());
  }
  return utf8Of(all());
}

export function encodeText(kept: KeptText): Buffer | Bytes {
  const { text, reader, warnings, metadata, pictureBlobs } = kept;
  const list = LISTS.find((name) => kept[name]);
  const first = noteLine({ reader, warnings, metadata, pictureBlobs, list, version: READER_VERSION });
  if (!list) return isShort(text) ? Buffer.from(first + text.toString()) : utf8Of([first, text]);
  function* lines(): Generator<string> {
    yield first;
    for (const item of kept[list!]!) yield* [...jsonPieces(item), '\n'];
  }
  return utf8Of(lines());
}

/** Undefined when the blob is missing. The caller must read `pieces`, or the blob stays open. */
export async function openStoredText(ctx: Uses<'primary'>, name: string): Promise<OpenedText | undefined> {
  const source = textOf(ctx.primary.read(name));
  let start = '';
  try {
    while (!start.includes(NOTE_END)) {
      const next = await source.next();
      if (next.done) return undefined;
      start += next.value;
    }
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
  const end = start.indexOf(NOTE_END);
  async function* pieces(): AsyncIterable<string> {
    try {
      yield start.slice(end + NOTE_END.length);
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { note: JSON.parse(start.slice(NOTE_START.length, end)) as TextNote, pieces: pieces() };
}

async function parseLines(pieces: AsyncIterable<string>): Promise<unknown[]> {
  const items: unknown[] = [];
  let unfinished = '';
  for await (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) items.push(JSON.parse(line));
  }
  return items;
}

export async function readStoredText(
  ctx: Uses<'primary'>,
  name: string,
): Promise<{ kept: KeptText; isCurrent: boolean } | undefined> {
  const opened = await openStoredText(ctx, name);
  if (!opened) return undefined;
  const { list, version, metadata = {}, ...note } = opened.note;
  const text = new LongText();
  if (!list) for await (const piece of opened.pieces) text.add(piece);
  const kept = { ...note, metadata, text, ...(list && { [list]: await parseLines(opened.pieces) }) };
  return { kept, isCurrent: version === READER_VERSION };
}
