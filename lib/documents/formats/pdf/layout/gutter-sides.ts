import { shareLine } from './fragments.js';
import { boundsOf, centreOf, heightOf, middleOf, type Run, runLike, verticalOverlap, widthOf } from './page.js';
import { median, type NonEmpty, share, stretches, sum } from './statistics.js';
import { ENUMERATOR, isNumeric, SECTION_NUMBER, SENTENCE_END, STARTS_LOWER, wordCount } from './text.js';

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
      next.left - previous.right < 1.6 * next.size || ENUMERATOR.test(previous.text) || previous.text.endsWith('. .'),
  );
  const phrase = phrases.at(side === 'left' ? -1 : 0) ?? line;
  return phrase.length === 1
    ? phrase[0]
    : runLike(phrase[0], phrase.map((run) => run.text).join(' '), phrase[0].left, boundsOf(phrase).right);
}

function sideOf(boxes: readonly Run[], side: 'left' | 'right'): Side {
  const sorted = boxes.toSorted((a, b) => middleOf(a) - middleOf(b));
  const lines = stretches(sorted, (box, _, [first]) => shareLine(box, first)).map((line) => nearestPhrase(line, side));
  const blocks = stretches(lines, (line, above) => line.top - above.bottom < 0.55 * line.size);
  const widths = lines.map(widthOf).sort((a, b) => a - b);
  const width = widths[Math.floor(widths.length * 0.8)] ?? 0;
  const fills = (line: Run): boolean =>
    widthOf(line) > Math.max(0.7 * width, 7 * line.size) && wordCount(line.text) >= 3;
  const proseLines = lines.filter((line) => fills(line) || INDEX_ENTRY.test(line.text)).length;
  return {
    lines,
    blocks,
    width,
    proseLines,
    isProse: proseLines >= 8 || (proseLines >= 3 && proseLines >= 0.3 * lines.length),
  };
}

/** The share of one side's blocks that are level with a block of the other, as the cells of a row are. */
function levelBlocks(side: Side, other: Side): number {
  const others = other.blocks.map(boundsOf);
  return share(side.blocks, (block) => {
    const box = boundsOf(block);
    const reach = 0.3 * block[0].size;
    return others.some(
      (next) => Math.abs(next.top - box.top) < reach || Math.abs(middleOf(next) - middleOf(box)) < reach,
    );
  });
}

const isLevel = (a: Run, b: Run): boolean => Math.abs(a.bottom - b.bottom) < 0.25 * Math.min(a.size, b.size);

function runsOn(side: Side, index: number): boolean {
  const [above, line] = [side.lines[index - 1], side.lines[index]];
  if (!above || !line || widthOf(above) < 0.75 * side.width || line.top - above.bottom > 0.55 * line.size) return false;
  return STARTS_LOWER.test(line.text) || (!/^[\p{Lu}\d]/u.test(line.text) && !SENTENCE_END.test(above.text));
}

const flows = (side: Side): boolean => share(side.lines, (_, index) => runsOn(side, index)) > 0.15;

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
    ) > 0.45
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
  if (isTable(left) || isTable(right)) return true;

  const inRows = fewer.blocks.length >= 3 && levelBlocks(fewer, more) > 0.75 && levelBlocks(more, fewer) > 0.6;
  const level = share(fewer.lines, (line) => more.lines.some((next) => isLevel(line, next)));
  if (left.isProse && right.isProse) {
    const sameWidth = Math.abs(left.width - right.width) < 0.1 * left.width;
    if (!inRows) return sameWidth || level < 0.9 || flows(left) || flows(right);
    return sameWidth && (median(fewer.blocks.map((block) => block.length)) > 3 || (flows(left) && flows(right)));
  }

  const [prose, other] = left.isProse ? [left, right] : [right, left];
  const areLineNumbers = prose.proseLines >= 8 && other.lines.length > 8 && share(other.lines, isLabel) > 0.8;
  if (areLineNumbers && runsPast(prose, other)) return true;
  if (inRows || share(fewer.lines, isLabel) > 0.7) return false;
  if (prose.isProse) return (level < 0.5 && levelBlocks(other, prose) < 0.75) || runsPast(prose, other);
  // Short lines on both sides, such as two addresses, are apart only if they ignore each other's baselines.
  return level < 0.35 && levelBlocks(fewer, more) < 0.5 && fewer.blocks.length < 0.7 * fewer.lines.length;
}
