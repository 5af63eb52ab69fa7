import { DOCUMENT_LIMITS } from '../limits.js';

/** A break nearer the start than this share of a chunk is out of reach: it would leave many small chunks. */
const REACH = 0.5;
/** Characters past a cut that the patterns and the grapheme rules may need to see. */
const LOOKAHEAD = 4;

const graphemes = new Intl.Segmenter(undefined, { granularity: 'grapheme' });

const PARAGRAPH = /\n[ \t\r]*\n/g;
const LINE = /\n|\r(?!\n)/g;
/** The end of a line that is not in mid-sentence. */
const CLOSED_LINE = /[.!?:|。！？؟۔।]["'”’»)\]」』）]{0,3}[ \t]{0,3}\r?\n/g;
const ABBREVIATION = String.raw`\b(?:Mrs?|Ms|Dr|Prof|St|Fig|No|vs|e\.g|i\.e|[A-Z])|^\d{1,3}`;
const SENTENCE = new RegExp(
  String.raw`(?:\.(?<!(?:${ABBREVIATION})\.)|[!?…؟۔।॥։።])["'”’»)\]]{0,3}(?:\r\n|\s)(?![a-z])|[。！？｡]["'”’」』）]{0,3}(?![。！？"'”’」』）])`,
  'gm',
);
const CLAUSE = /[,;،؛]\s|[，、；]/g;
const WORD = /\s/g;

const PROSE_BREAKS = [PARAGRAPH, CLOSED_LINE, SENTENCE, LINE, CLAUSE, WORD];

/** The largest grapheme boundary at or before `index`, where `window` starts on one. */
function graphemeStart(window: string, index: number): number {
  // Two ASCII characters are only ever joined as CR LF, and asking the segmenter costs far more.
  const [before, after] = [window.charCodeAt(index - 1), window.charCodeAt(index)];
  if (before === 0x0a || (before < 0x80 && after < 0x80 && before !== 0x0d)) return index;
  return graphemes.segment(window).containing(index)!.index;
}

function lastBreak(window: string, pattern: RegExp, from: number, limit: number): number | undefined {
  let last: number | undefined;
  pattern.lastIndex = from;
  while (pattern.test(window) && pattern.lastIndex <= limit) last = pattern.lastIndex;
  return last;
}

function count(text: string, character: string): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) found++;
  return found;
}

/** The end of the last whole CSV record, if the window ends in rows of equal width. Quoted line breaks do not count. */
function lastRecordEnd(window: string, limit: number): number | undefined {
  const masked = window
    .slice(0, limit)
    .replace(/(?<=^|[,;\t\n])"(?:[^"]|"")*(?:"|$)/g, (field) => 'x'.repeat(field.length));
  const end = masked.lastIndexOf('\n');
  if (end <= 0) return undefined;
  const lastStart = masked.lastIndexOf('\n', end - 1) + 1;
  const last = masked.slice(lastStart, end);
  const previous = lastStart > 1 ? masked.slice(masked.lastIndexOf('\n', lastStart - 2) + 1, lastStart) : last;
  // A delimiter followed by a space is punctuation.
  const isTable = [',', ';', '\t'].some(
    (delimiter) =>
      count(last, delimiter) > count(last, `${delimiter} `) && count(last, delimiter) === count(previous, delimiter),
  );
  return isTable ? end + 1 : undefined;
}

/** Where to cut if the limit falls in a table. Rows stay whole even when that makes a short chunk. */
function rowBreak(window: string, limit: number): number | undefined {
  const lineStart = window.lastIndexOf('\n', limit - 1) + 1;
  if (lineStart === 0) return undefined;
  return window[lineStart] === '|' ? lineStart : lastRecordEnd(window, limit);
}

function proseBreak(window: string, limit: number): number | undefined {
  for (const pattern of PROSE_BREAKS) {
    const found = lastBreak(window, pattern, Math.floor(limit * REACH), limit);
    if (found) return found;
  }
  return lastBreak(window, WORD, 0, limit);
}

/** Where to make the first cut in a text that is longer than `limit`. */
export function chunkLength(text: string, limit: number): number {
  const window = text.slice(0, limit + LOOKAHEAD);
  const wanted = rowBreak(window, limit) ?? proseBreak(window, limit) ?? limit;
  const length = graphemeStart(window, wanted) || graphemeStart(window, limit);
  // Only a grapheme longer than a whole chunk is ever split, and then between code points.
  return length || (limit > 1 && window.codePointAt(limit - 1)! > 0xffff ? limit - 1 : limit);
}

/** Cuts text into pieces of at most `maxCharacters` UTF-16 units that join back to it exactly. */
export function chunkText(text: string, maxCharacters: number = DOCUMENT_LIMITS.chunkCharacters): string[] {
  if (!Number.isInteger(maxCharacters) || maxCharacters < 1) throw new RangeError('A chunk must hold a character');
  const chunks: string[] = [];
  let start = 0;
  while (text.length - start > maxCharacters) {
    const end = start + chunkLength(text.slice(start), maxCharacters);
    chunks.push(text.slice(start, end));
    start = end;
  }
  return start < text.length ? [...chunks, text.slice(start)] : chunks;
}
