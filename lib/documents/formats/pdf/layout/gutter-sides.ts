import { shareLine } from './fragments.js';
import { boundsOf, centreOf, heightOf, middleOf, type Run, runLike, verticalOverlap, widthOf } from './page.js';
import { median, type NonEmpty, share, stretches, sum } from './statistics.js';
import { ENUMERATOR, isNumeric, SECTION_NUMBER, SENTENCE_END, STARTS_LOWER, wordCount } from './text.js';

/** In ems: the widest stretched space of justified text, and the widest gap between the lines of a paragraph. */
const [PHRASE_GAP, WIDEST_LEADING] = [1.6, 0.55];
/** The width of a column is that of its long lines, but not of its very longest, which may be a stray. */
const LONG_LINES = 0.8;
/** A line of prose fills this share of its column, one that wraps a little more, and a column is this many ems wide. */
const [FULL, WRAPPED, NARROWEST_PROSE] = [0.7, 0.75, 7];
/** It takes this many full lines to make prose, or a few that are this share of all. */
const [SOME_LINES, FEW_LINES, PROSE_SHARE] = [8, 3, 0.3];
/** In ems: how exactly two blocks, and two lines, must agree to be level. */
const [LEVEL_BLOCKS, LEVEL_LINES] = [0.3, 0.25];
/** The share of lines that run on in flowing text, and of entries that such text runs on beside. */
const [FLOWING, RUNNING_PAST] = [0.15, 0.45];
/** Shares of lines or blocks that are level across the gap. In a table most are; in two columns, only some by chance. */
const [NEARLY_ALL, MOST, MANY, SOME] = [0.9, 0.75, 0.6, 0.35];
/** The columns of one page differ in width by less than this share. */
const SAME_WIDTH = 0.1;
/** The share of lines that are bare numbers in a margin and in a list, and that stand alone in a form. */
const [ALL_LABELS, MOSTLY_LABELS, LOOSE_LINES] = [0.8, 0.7, 0.7];

interface Side {
  /** For each line, the text next to the gutter. */
  lines: Run[];
  /** Those lines grouped by the white space between them. */
  blocks: NonEmpty<Run>[];
  width: number;
  proseLines: number;
  isProse: boolean;
}

const INDEX_ENTRY = /\p{L}.*(?:, |\. ?\. ?)\d+$/u;

function nearestPhrase(line: NonEmpty<Run>, side: 'left' | 'right'): Run {
  const phrases = stretches(
    line.sort((a, b) => a.left - b.left),
    (next, previous) =>
      next.left - previous.right < PHRASE_GAP * next.size ||
      ENUMERATOR.test(previous.text) ||
      previous.text.endsWith('. .'),
  );
  const phrase = phrases.at(side === 'left' ? -1 : 0) ?? line;
  return phrase.length === 1
    ? phrase[0]
    : runLike(phrase[0], phrase.map((run) => run.text).join(' '), phrase[0].left, boundsOf(phrase).right);
}

function sideOf(boxes: readonly Run[], side: 'left' | 'right'): Side {
  const sorted = boxes.toSorted((a, b) => middleOf(a) - middleOf(b));
  const lines = stretches(sorted, (box, _, [first]) => shareLine(box, first)).map((line) => nearestPhrase(line, side));
  const blocks = stretches(lines, (line, above) => line.top - above.bottom < WIDEST_LEADING * line.size);
  const widths = lines.map(widthOf).sort((a, b) => a - b);
  const width = widths[Math.floor(widths.length * LONG_LINES)] ?? 0;
  const fills = (line: Run): boolean =>
    widthOf(line) > Math.max(FULL * width, NARROWEST_PROSE * line.size) && wordCount(line.text) >= 3;
  const proseLines = lines.filter((line) => fills(line) || INDEX_ENTRY.test(line.text)).length;
  return {
    lines,
    blocks,
    width,
    proseLines,
    isProse: proseLines >= SOME_LINES || (proseLines >= FEW_LINES && proseLines >= PROSE_SHARE * lines.length),
  };
}

/** The share of one side's blocks that are level with a block of the other, as the cells of a row are. */
function levelBlocks(side: Side, other: Side): number {
  const others = other.blocks.map(boundsOf);
  return share(side.blocks, (block) => {
    const box = boundsOf(block);
    const reach = LEVEL_BLOCKS * block[0].size;
    return others.some(
      (next) => Math.abs(next.top - box.top) < reach || Math.abs(middleOf(next) - middleOf(box)) < reach,
    );
  });
}

const isLevel = (a: Run, b: Run): boolean => Math.abs(a.bottom - b.bottom) < LEVEL_LINES * Math.min(a.size, b.size);

function runsOn(side: Side, index: number): boolean {
  const [above, line] = [side.lines[index - 1], side.lines[index]];
  if (!above || !line || widthOf(above) < WRAPPED * side.width || line.top - above.bottom > WIDEST_LEADING * line.size)
    return false;
  return STARTS_LOWER.test(line.text) || (!/^[\p{Lu}\d]/u.test(line.text) && !SENTENCE_END.test(above.text));
}

const flows = (side: Side): boolean => share(side.lines, (_, index) => runsOn(side, index)) > FLOWING;

const isLabel = ({ text }: Run): boolean =>
  text.length < 8 && (isNumeric(text) || ENUMERATOR.test(text) || SECTION_NUMBER.test(text));

/** In a table, the prose of a row starts afresh beside each entry of the other side; in a column it runs on. */
function runsPast(prose: Side, other: Side): boolean {
  const entries = other.lines.filter((line) => !STARTS_LOWER.test(line.text));
  return (
    share(entries, (entry) =>
      runsOn(
        prose,
        prose.lines.findIndex((line) => shareLine(line, entry)),
      ),
    ) > RUNNING_PAST
  );
}

/** Whether white space at `x` parts two columns, to be read one after the other, or the cells of a table or list. */
export function separatesColumns(boxes: readonly Run[], x: number): boolean {
  const left = sideOf(
    boxes.filter((box) => centreOf(box) < x),
    'left',
  );
  const right = sideOf(
    boxes.filter((box) => centreOf(box) >= x),
    'right',
  );
  const [fewer, more] = left.lines.length < right.lines.length ? [left, right] : [right, left];
  if (fewer.lines.length === 0) return false;
  const [leftBounds, rightBounds] = [boundsOf(left.lines), boundsOf(right.lines)];
  if (verticalOverlap(leftBounds, rightBounds) <= 0) return false;

  // A table that is already found is one wordless box, and what stands beside it cannot be its cells.
  const isTable = ({ lines }: Side): boolean =>
    sum(lines, (line) => (line.text ? 0 : heightOf(line))) > heightOf(boundsOf(lines)) / 2;
  if (isTable(left) || (isTable(right) && (left.isProse || left.lines.length < SOME_LINES))) return true;

  const inRows = fewer.blocks.length >= 3 && levelBlocks(fewer, more) > MOST && levelBlocks(more, fewer) > MANY;
  const level = share(fewer.lines, (line) => more.lines.some((next) => isLevel(line, next)));
  if (left.isProse && right.isProse) {
    const sameWidth = Math.abs(left.width - right.width) < SAME_WIDTH * left.width;
    if (!inRows) return sameWidth || level < NEARLY_ALL || flows(left) || flows(right);
    return sameWidth && (median(fewer.blocks.map((block) => block.length)) > 3 || (flows(left) && flows(right)));
  }

  const [prose, other] = left.isProse ? [left, right] : [right, left];
  const areLineNumbers =
    prose.proseLines >= SOME_LINES && other.lines.length > SOME_LINES && share(other.lines, isLabel) > ALL_LABELS;
  if (areLineNumbers && runsPast(prose, other)) return true;
  if (inRows || share(fewer.lines, isLabel) > MOSTLY_LABELS) return false;
  if (prose.isProse) return (level < 0.5 && levelBlocks(other, prose) < MOST) || runsPast(prose, other);
  // Short lines on both sides, such as two addresses, are apart only if they ignore each other's baselines.
  return level < SOME && levelBlocks(fewer, more) < 0.5 && fewer.blocks.length < LOOSE_LINES * fewer.lines.length;
}
