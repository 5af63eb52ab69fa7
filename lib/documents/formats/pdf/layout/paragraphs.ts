import { isRightToLeft } from './bidi.js';
import { type Block, type CodeBlock, HARD_BREAK, type TextBlock } from './blocks.js';
import type { Line } from './lines.js';
import { boundsOf, type Box, centreOf, grown, widthOf } from './page.js';
import { gather, lastOf, median, type NonEmpty, stretches } from './statistics.js';
import { BULLET, CAPTION, ENUMERATOR, SENTENCE_END, STARTS_LOWER, UNSPACED } from './text.js';

/** In ems: from solid to double-spaced text, and what is assumed where no line wraps. */
const [TIGHTEST_LEADING, WIDEST_LEADING, USUAL_LEADING] = [0.1, 1.5, 0.35];
/** In ems: this much more than the leading is space between paragraphs. */
const PARAGRAPH_SPACE = 0.28;
/** In ems: a shorter line is a label however narrow its column, and a longer one is likely to be running text. */
const [SHORTEST_FULL_LINE, LONG_LINE] = [8, 12];
/** In ems: typesetters break a line this much early to even out the edge. */
const RAGGED_EDGE = 1.5;
/** The share of its column from which a line may have wrapped, if its sentence goes on. */
const MOST_OF_A_LINE = 0.6;
/** In ems: the least shift of a centred line, and the least indent. */
const [SHIFTED, INDENTED] = [0.3, 0.6];
/** In ems: a gap within a line that is no space, a gap that is an empty line, and one that ends a listing. */
const [SPREAD, BLANK_LINE, END_OF_CODE] = [3, 0.9, 2];
/** Sizes that differ by less than this share are one. */
const SAME_SIZE = 0.09;
/** In ems. */
const NARROW = 20;
const ADDRESS_LINE = /^(?:[\p{Lu}\d+]|www\.|\S+@)/u;
const HYPHENATED = /\p{L}[-\u2010\u00ad]$/u;

const gapBetween = (above: Line, line: Line): number => (line.top - above.bottom) / Math.min(line.size, above.size);
const startsItem = (line: Line): boolean => BULLET.test(line.text) || ENUMERATOR.test(line.text);

/** The usual space between the lines of a paragraph, in ems. */
function leadingOf(lines: readonly Line[]): number {
  const wrapped = gather(lines, (line, index) => {
    const above = lines[index - 1];
    const wraps =
      above &&
      widthOf(above) > LONG_LINE * above.size &&
      !SENTENCE_END.test(above.text) &&
      !/^[\p{Lu}\d•]/u.test(line.text);
    return wraps ? [gapBetween(above, line)] : [];
  });
  return wrapped.length > 0 ? Math.min(Math.max(median(wrapped), TIGHTEST_LEADING), WIDEST_LEADING) : USUAL_LEADING;
}

/** Whether the line's width, not the author, ended it: the next word would not have fitted. */
function isFull(line: Line, next: Line | undefined, measure: Box): boolean {
  const word = next && !UNSPACED.test(next.text) ? (next.text.split(' ', 1)[0]?.length ?? 0) : 2;
  const needed = (word + 1) * (widthOf(line) / line.text.length) + RAGGED_EDGE * line.size;
  return widthOf(line) > SHORTEST_FULL_LINE * line.size && measure.right - line.right < needed;
}

function wraps(above: Line, line: Line, measure: Box): boolean {
  if (/ … \S+$/.test(above.text)) return false;
  if (isFull(above, line, measure) || HYPHENATED.test(above.text)) return true;
  return (
    STARTS_LOWER.test(line.text) &&
    !SENTENCE_END.test(above.text) &&
    widthOf(above) > Math.min(LONG_LINE * above.size, MOST_OF_A_LINE * widthOf(measure))
  );
}

function sameParagraph(line: Line, above: Line, paragraph: NonEmpty<Line>, measure: Box): boolean {
  const wrapped = wraps(above, line, measure);
  const ended = SENTENCE_END.test(above.text);
  if (line.bold !== above.bold && !(wrapped && (STARTS_LOWER.test(line.text) || (line.bold && !ended)))) return false;
  if (line.text.startsWith('•')) return false;
  if (startsItem(line) && (!wrapped || ended || startsItem(paragraph[0]))) return false;
  if (ended && (!wrapped || CAPTION.test(line.text))) return false;

  const shift = (line.left - above.left) / line.size;
  const centred = Math.abs(centreOf(line) - centreOf(above)) < 0.5 * line.size && Math.abs(shift) > SHIFTED;
  if (centred || Math.abs(shift) < INDENTED || (wrapped && STARTS_LOWER.test(line.text))) return true;
  // The second line may shift either way, for a first-line or a hanging indent.
  return paragraph.length === 1
    ? wrapped && (!ended || shift < 0 || startsItem(above))
    : wrapped && !ended && shift > 0;
}

function textBlock(lines: NonEmpty<Line>, measure: Box, column: Box): TextBlock {
  const [first] = lines;
  const text = lines
    .map((line, index) => {
      const next = lines[index + 1];
      return next ? line.text + (wraps(line, next, measure) ? '\n' : HARD_BREAK) : line.text;
    })
    .join('');
  const open =
    isFull(lastOf(lines), undefined, column) ||
    (lines.length > 1 && isFull(lastOf(lines), undefined, measure)) ||
    HYPHENATED.test(text.slice(-2));
  // A line in parts far apart is a header or a formula with its number.
  const isSpread = lastOf(lines).fragments.some(
    (run, index, all) => run.left - (all[index - 1]?.right ?? Infinity) > SPREAD * run.size,
  );
  const bold = lines.every((line) => line.bold);
  const { left, top, right, bottom } = boundsOf(gather(lines, (line) => line.fragments));
  return {
    kind: 'text',
    left,
    top,
    right,
    bottom,
    text,
    indent: first.left - column.left,
    size: first.size,
    bold,
    open: open && !isSpread,
    level: first.level,
    fragments: lines.length === 1 && first.fragments.length > 1 ? first.fragments : undefined,
  };
}

function codeBlock(lines: NonEmpty<Line>): CodeBlock {
  const margin = boundsOf(lines).left;
  const pitch = median(lines.flatMap((line) => line.fragments.map((run) => widthOf(run) / run.text.length))) || 1;
  const spaces = (width: number): string => ' '.repeat(Math.min(80, Math.max(0, Math.round(width / pitch))));
  const rows = lines.map((line, index) => {
    const above = lines[index - 1];
    const indent = (above && gapBetween(above, line) > BLANK_LINE ? '\n' : '') + spaces(line.left - margin);
    return indent + line.text;
  });
  return { kind: 'code', ...boundsOf(lines.flatMap((line) => line.fragments)), text: rows.join('\n') };
}

const mirrored = <T extends Box>(box: T): T => ({ ...box, left: -box.right, right: -box.left });

/** Groups consecutive lines of one column into paragraphs, list items and code. */
export function paragraphsOf(seen: readonly Line[], bounds: Box, isCode: (line: Line) => boolean): Block[] {
  const [lines, column] = isRightToLeft(seen) ? [seen.map(mirrored), mirrored(bounds)] : [seen, bounds];
  const leading = leadingOf(lines);
  const passages = stretches(lines, (line, above, [first]) => {
    const gap = gapBetween(above, line);
    if (isCode(first)) return isCode(line) && gap < END_OF_CODE;
    if (isCode(line) && !(isFull(above, line, column) && !SENTENCE_END.test(above.text))) return false;
    return (
      gap < leading + PARAGRAPH_SPACE &&
      Math.abs(line.size - above.size) < SAME_SIZE * above.size &&
      line.level === above.level
    );
  });
  return passages.flatMap((passage): Block[] => {
    if (isCode(passage[0])) return [codeBlock(passage)];
    // A few short lines say nothing about how wide their column is.
    const own = boundsOf(passage);
    const isNarrow = widthOf(own) < NARROW * passage[0].size;
    // The lines of an address each end where their author ended them, however narrow the room.
    const isAddress =
      isNarrow &&
      passage.every(({ text }) => ADDRESS_LINE.test(text)) &&
      passage.some(({ text }) => text.includes('@') || (passage.length > 2 && /\d/.test(text)));
    const measure = isAddress ? grown(column, widthOf(own)) : passage.length > 3 && !isNarrow ? own : column;
    return stretches(passage, (line, above, paragraph) => sameParagraph(line, above, paragraph, measure)).map(
      (paragraph) => textBlock(paragraph, measure, column),
    );
  });
}
