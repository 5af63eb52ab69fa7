// Which lines of a column of text could be one table.
import type { Line } from '../lines.js';
import { boundsOf, type Box, centreOf, horizontalOverlap, type Run, widthOf } from '../page.js';
import { flattened, share, sum } from '../statistics.js';
import { SENTENCE_END, wordCount } from '../text.js';
import { isDate, isFigure, isValue, isYear, runsOn } from './figures.js';
import { hasCells, isCaption, piecesOf } from './pieces.js';
import { isDivided, type Ruling } from './ruling.js';

/** How much a line may clash with the rows so far, as `clashesWith` measures it; more if its amounts are aligned. */
const [CLASHING, FIRM_CLASH] = [0.5, 0.6];
/** The share of cells that makes a column one of figures, or a line aligned with the rows. */
const MOST = 0.7;
/** Against a row's size: the type of a description, and the share by which a title's differs. */
const [SMALLER, OTHER_SIZE] = [0.95, 0.08];
/** In ems: between the lines of a cell; between parts that may be different things; and the most between rows. */
const [TIGHT, SET_OFF, WIDEST_GAP] = [0.65, 1.2, 3];
/** In ems: a row whose amount stands exactly under the others may follow after this much white space. */
const WIDEST_FIRM_GAP = 6;
/** In ems: how exactly the edges or middles of two cells must agree. */
const ALIGNED = 0.3;
/** How many lines without cells may lie between two rows, and between two that are firmly aligned. */
const [FEW_LONE_LINES, MOST_LONE_LINES] = [3, 30];
/** How many of the latest rows, beside the first ones, a line is compared with. */
const RECENT_ROWS = 8;
/** Type this much larger than the row before is a heading. */
const LARGER = 1.3;
/** The share of a table's width from which a line across its columns may be running text. */
const PROSE_WIDTH = 0.55;
const NOTE = /^(?:(?:notes?|sources?|abbreviations?)\b|[*†‡¹²³])/i;

const gapBetween = (above: Line, line: Line): number => (line.top - above.bottom) / Math.min(line.size, above.size);
const crossed = (box: Box, others: readonly Box[]): number =>
  sum(others, (other) => Number(other.left < box.right && other.right > box.left));

const aligned = (a: Run, b: Run): boolean =>
  Math.min(Math.abs(a.left - b.left), Math.abs(a.right - b.right), Math.abs(centreOf(a) - centreOf(b))) <
  ALIGNED * a.size;

const hasData = (pieces: readonly Run[]): boolean =>
  pieces.some(
    ({ text }, index) => (index > 0 && isFigure(text) && !isYear(text)) || isDate(text) || text.endsWith(':'),
  );

const isWording = (pieces: readonly Run[]): boolean =>
  !hasData(pieces) && !pieces.slice(1).some(({ text }) => isValue(text) && !isYear(text));

/** The rows so far. */
class Candidate {
  readonly rows: Run[][] = [];
  fullest: Run[] = [];
  hasData = false;

  add(pieces: Run[]): void {
    this.rows.push(pieces);
    if (pieces.length >= this.fullest.length) this.fullest = pieces;
    this.hasData ||= hasData(pieces);
  }

  get samples(): Run[] {
    return flattened([...this.rows.slice(-RECENT_ROWS).reverse(), this.fullest, ...this.rows.slice(0, 2)]);
  }

  /** From 0 to 2: how much of the line lies across two cells of the fullest row, and the other way round. */
  clashesWith(pieces: readonly Run[]): number {
    return (
      share(pieces, (piece) => crossed(piece, this.fullest) > 1) +
      share(this.fullest, (piece) => crossed(piece, pieces) > 1)
    );
  }

  /** Its amounts stand exactly under earlier amounts or headings. */
  holdsFirmly(pieces: readonly Run[]): boolean {
    const amounts = pieces.filter(({ text }, index) => index > 0 && isValue(text));
    if (amounts.length === 0) return false;
    const { samples } = this;
    // Headings may be set to the left of their figures.
    const isAfterHeading = (amount: Run): boolean =>
      this.rows.length <= 2 &&
      !this.hasData &&
      this.fullest.length > 2 &&
      Math.abs(pieces.length - this.fullest.length) <= 1 &&
      amount.left > (this.fullest[0]?.left ?? 0);
    const fits = (amount: Run): boolean =>
      samples.some((other) => (this.hasData ? aligned(amount, other) : horizontalOverlap(amount, other) > 0)) ||
      isAfterHeading(amount);
    return !isWording(pieces) && share(amounts, fits) >= 0.5 && this.clashesWith(pieces) < FIRM_CLASH;
  }

  /** Words over the columns of figures, or over more columns than there were, are the header of another table. */
  endsAt(line: Line, gap: number, isRuledOff: boolean): boolean {
    const pieces = piecesOf(line);
    if (!isWording(pieces)) return false;
    const { samples, fullest, rows } = this;
    const isOverFigures = (piece: Run): boolean =>
      share(
        rows
          .slice(-RECENT_ROWS)
          .flat()
          .filter((other) => horizontalOverlap(piece, other) > 0),
        ({ text }) => isFigure(text),
      ) > MOST;
    const standsOut = line.bold && !rows.at(-1)?.every(({ bold }) => bold);
    const isShifted = share(pieces, (piece) => samples.some((other) => aligned(piece, other))) < MOST;
    if (this.hasData && pieces.length > fullest.length + Number(!isShifted && !standsOut && !isRuledOff)) return true;
    const isAddress = rows.some(([first]) => /\d.*\p{L}{3}|\p{L}{3}.*\d{5}/u.test(first?.text ?? ''));
    if (isAddress && pieces.length > fullest.length + 1) return true;
    if (this.hasData && pieces.slice(1).some(isOverFigures) && (gap > SET_OFF || (standsOut && gap > TIGHT)))
      return true;
    const isHeader =
      rows.length === 1 && !this.hasData && !line.bold && fullest.every(({ bold, text }) => bold || isYear(text));
    return (
      gap > SET_OFF &&
      !isHeader &&
      (isShifted || (standsOut && rows.length > 1) || (isRuledOff && pieces.length > fullest.length))
    );
  }
}

function lastRow(lines: readonly Line[], start: number, ruling: Ruling): { last: number; candidate: Candidate } {
  const candidate = new Candidate();
  candidate.add(piecesOf(lines[start] as Line));
  let last = start;
  let needsFirmRow = false;
  for (let index = start + 1; index < lines.length && index - last <= MOST_LONE_LINES; index++) {
    const [above, line] = lines.slice(index - 1, index + 1) as [Line, Line];
    const gap = gapBetween(above, line);
    if (gap > WIDEST_FIRM_GAP || isCaption(line)) break;
    const isLarger = line.size > LARGER * (lines[last] as Line).size;
    if (!hasCells(line)) {
      const isWide =
        crossed(line, candidate.fullest) > 1 && widthOf(line) > PROSE_WIDTH * widthOf(boundsOf(candidate.fullest));
      if (
        isLarger ||
        gap > WIDEST_GAP + 1 ||
        (isWide &&
          (gap > SET_OFF || NOTE.test(line.text)) &&
          line.left < (candidate.fullest[0]?.right ?? 0) &&
          !line.bold)
      )
        break;
      needsFirmRow ||= isWide || gap > SET_OFF + TIGHT || index - last > FEW_LONE_LINES;
      continue;
    }
    const pieces = piecesOf(line);
    const next = lines[index + 1];
    const isUnderlined =
      !!next &&
      pieces.length > 2 &&
      isDivided(ruling, line, next, line) &&
      !isDivided(ruling, lines[start] as Line, above, line);
    // Words with a rule under them are a header, and what has been gathered so far only stood above it.
    const isUnlike = line.bold || pieces.length !== candidate.fullest.length || pieces.some(({ text }) => isYear(text));
    if (isUnderlined && isUnlike && candidate.hasData && index > start + 1 && isWording(pieces)) break;
    if (!candidate.holdsFirmly(pieces)) {
      if (needsFirmRow || isLarger || gap > WIDEST_GAP) break;
      const widest = lines
        .slice(last + 1, index + 1)
        .reduce((most, own, at) => Math.max(most, gapBetween(lines[last + at] as Line, own)), gap);
      if (candidate.endsAt(line, widest, isDivided(ruling, above, line, line))) break;
      if (widest > SET_OFF && candidate.clashesWith(pieces) >= CLASHING && (candidate.hasData || index - start > 2))
        break;
    }
    candidate.add(pieces);
    last = index;
    needsFirmRow = false;
  }
  return { last, candidate };
}

/** The lines under the last row that still belong to it: its description, or the end of a cell that wraps. */
function tailLength(
  lines: readonly Line[],
  start: number,
  last: number,
  { fullest }: Candidate,
  ruling: Ruling,
): number {
  const table = boundsOf(lines.slice(start, last + 1));
  const row = lines[last] as Line;
  const follows = (index: number): boolean => {
    const [above, line] = [lines[index - 1], lines[index]];
    return (
      !!above && !!line && !hasCells(line) && gapBetween(above, line) < TIGHT && !isDivided(ruling, above, line, table)
    );
  };
  const isItem = piecesOf(row).length > 2 && hasData(piecesOf(row));
  const isShort = isItem && lines.slice(start, last).filter(hasCells).length <= 2;
  const isUsual = isShort || lines.slice(start + 2, last).some((_, index) => follows(start + 2 + index));
  let end = last + 1;
  for (; follows(end); end++) {
    const [above, line] = lines.slice(end - 1, end + 1) as [Line, Line];
    const cell = piecesOf(row).find((piece) => horizontalOverlap(piece, line) > 0);
    const isUnderName =
      !!cell &&
      Math.abs(cell.left - line.left) < 1 &&
      (line.size < SMALLER * row.size || cell !== piecesOf(row)[0]) &&
      piecesOf(row).length > 2;
    if (
      (crossed(line, fullest) > 1 &&
        !(isUnderName && isFigure(piecesOf(row).at(-1)?.text ?? '') && (isUsual || cell !== piecesOf(row)[0]))) ||
      NOTE.test(line.text) ||
      isCaption(line) ||
      (line.bold && !above.bold)
    )
      break;
    const isInner = line.left > (fullest[0]?.right ?? 0);
    const describes =
      !!cell && (isUsual || line.size < SMALLER * row.size || (cell.bold && !line.bold && last === start + 1));
    if (!isInner && !describes && !runsOn(cell?.text ?? '', line.text) && end === last + 1) break;
  }
  return end - last - 1;
}

/** The lines of one piece over the first row that are the upper lines of its headings. */
function headLength(lines: readonly Line[], first: number, start: number, { fullest }: Candidate): number {
  const table = boundsOf(fullest);
  let index = start;
  for (; index > first && !hasData(piecesOf(lines[start] as Line)); index--) {
    const [line, below] = lines.slice(index - 1, index + 1) as [Line, Line];
    const isOverColumns = line.left > (fullest[0]?.right ?? 0) && line.right < table.right + 2 * line.size;
    const isTitle =
      isCaption(line) ||
      SENTENCE_END.test(line.text) ||
      wordCount(line.text) > 6 ||
      Math.abs(line.size / below.size - 1) > OTHER_SIZE;
    const wraps = piecesOf(below).some((piece) => aligned(piece, line.fragments[0])) && gapBetween(line, below) < TIGHT;
    const isCentredTitle = Math.abs(centreOf(line) - centreOf(table)) < line.size && !wraps;
    if (!isOverColumns || hasData(piecesOf(line)) || isTitle || isCentredTitle || gapBetween(line, below) > SET_OFF)
      break;
  }
  // A statement with one column of figures may have only a year over it, and a section's name under that.
  const year = lines
    .slice(Math.max(first, start - FEW_LONE_LINES), index)
    .findLast((line) => isYear(line.text) && aligned(line.fragments[0], fullest.at(-1) as Run));
  return start - (year ? lines.indexOf(year) : index);
}

/** The range (end exclusive) around the row at `start`. It begins no earlier than `first`. */
export function extentOf(lines: readonly Line[], first: number, start: number, ruling: Ruling): [number, number] {
  const { last, candidate } = lastRow(lines, start, ruling);
  if (last === start) return [start, start + 1];
  return [
    start - headLength(lines, first, start, candidate),
    last + 1 + tailLength(lines, start, last, candidate, ruling),
  ];
}
