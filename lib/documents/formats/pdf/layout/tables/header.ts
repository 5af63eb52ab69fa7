import type { Cell, TableRow } from '../blocks.js';
import { textOf } from '../lines.js';
import { boundsOf, type Run, withBox } from '../page.js';
import { isDate, isYear, runsOn } from './figures.js';
import { gapAbove, NOTICEABLE } from './links.js';
import { amountsIn, entriesByColumn, type Entry, entryIn, figureColumnsOf, type TableLine } from './table-lines.js';

/** In lines, over columns of figures and over columns of text. */
const [TALLEST_HEADER, TALLEST_OVER_TEXT] = [9, 4];
/** The share of the columns that a whole header names. */
const MOST_COLUMNS = 0.65;
/** In ems: the lines of a heading that wraps are no further apart. */
const WIDEST_LEADING = 0.6;
/** In ems: the leading of ordinary text. Rows that stand further apart have padding. */
const USUAL_LEADING = 0.35;

/** Years, or the numbers 1, 2, 3, head columns as words do. */
export function areHeadings(figures: readonly Run[]): boolean {
  const counts = figures.length > 2 && figures.every(({ text }, index) => text.replace(/[()]/g, '') === `${index + 1}`);
  return counts || figures.every(({ text }) => isYear(text));
}

/** Whether a line has a label and a value of its own, and none of its words go on from the line above. */
function standsAlone(line: TableLine, above: TableLine): boolean {
  const isFresh = ({ run, from }: Entry): boolean => !runsOn(entryIn(above, from)?.run.text ?? '', run.text);
  const label = entryIn(line, 0);
  const isUnderGroup = above.entries.some(({ from, to }) => from !== to);
  return !!label && isFresh(label) && !isUnderGroup && line.entries.some((entry) => entry !== label && isFresh(entry));
}

/**
 * Tells a row of words above the first figures, such as "Glucose, Negative", from the next line of headings that wrap.
 * `data` is the first line with figures.
 */
function isRowOfWords(lines: readonly TableLine[], index: number, data: number): boolean {
  const [above, line, below] = lines.slice(index - 1, index + 2) as [TableLine, TableLine, TableLine];
  if (line.bold || !standsAlone(line, above)) return false;
  if (above.bold) return true;
  const gap = gapAbove(line, above, line.size);
  const keepsPitch = Math.abs(gapAbove(below, line, line.size) - gap) < NOTICEABLE;
  const isOneOfSeveral = index + 1 < data && standsAlone(below, line);
  return !!entryIn(above, 0) && keepsPitch && (isOneOfSeveral || gap > USUAL_LEADING);
}

/** How many of a table's first lines are its header. */
export function headerLength(lines: readonly TableLine[], width: number): number {
  const figureColumns = figureColumnsOf(lines);
  const figuresIn = (line: TableLine): Run[] => amountsIn(line, figureColumns).map(({ run }) => run);
  const firstFigures = lines.findIndex((line) => figuresIn(line).length > 0);
  const data = firstFigures < 0 ? -1 : firstFigures + Number(areHeadings(figuresIn(lines[firstFigures] as TableLine)));
  const isEntry = ({ entries }: TableLine): boolean =>
    entries.length > 1 && (!!entries[0]?.run.text.endsWith(':') || isDate(entries[0]?.run.text ?? ''));
  const firstEntry = lines.findIndex(isEntry);
  const tallest = Math.min(
    firstEntry < 0 ? lines.length - 1 : Math.max(1, firstEntry),
    data < 0
      ? Math.min(
          TALLEST_HEADER,
          Math.max(
            TALLEST_OVER_TEXT,
            lines.findIndex(({ bold }) => !bold),
          ),
        )
      : Math.min(data, TALLEST_HEADER),
  );
  // Lines that each fill the table's columns and stand well apart are rows, whatever rule follows them.
  const isNewRow = (line: TableLine, index: number): boolean =>
    index > 0 &&
    [line, lines[index - 1]].every((own) => own?.entries.length === width) &&
    (gapAbove(line, lines[index - 1] as TableLine, line.size) > WIDEST_LEADING ||
      (data < 0 && !line.bold && index > 1));
  const namesColumns = (count: number): boolean => entriesByColumn(lines.slice(0, count)).size >= MOST_COLUMNS * width;
  const isLabelOnly = ({ entries }: TableLine): boolean => entries.every(({ from }) => from === 0);

  for (let count = 1; count <= tallest; count++) {
    const line = lines[count] as TableLine;
    if (isNewRow(lines[count - 1] as TableLine, count - 1)) break;
    // A rule under group headings is not yet the end.
    const isLabelledAgain = !!entryIn(line, 0) && entriesByColumn(lines.slice(0, count)).size === width;
    const goesOn =
      !isLabelledAgain &&
      count < tallest &&
      data >= 0 &&
      figuresIn(line).length === 0 &&
      line.entries.filter(({ from }) => figureColumns.has(from)).length > 1;
    if (line.isDivided && namesColumns(count) && !goesOn) return count;
  }
  let count = Math.min(1, tallest);
  for (; count < tallest; count++) {
    const [above, line, below] = lines.slice(count - 1, count + 2) as [TableLine, TableLine, TableLine];
    const gap = gapAbove(line, above, line.size);
    const isOverFigures =
      line.entries.some(({ from }) => figureColumns.has(from)) &&
      (line.entries.length > 1 || line.entries[0]?.from === line.entries[0]?.to);
    const isTied =
      gap < WIDEST_LEADING &&
      line.bold &&
      above.bold &&
      (!isLabelOnly(line) || gap < gapAbove(below, line, line.size) - NOTICEABLE);
    if (isNewRow(line, count) || isRowOfWords(lines, count, data)) break;
    if (!isOverFigures && !isTied && gap > -NOTICEABLE) break;
  }
  return count;
}

interface Heading {
  from: number;
  to: number;
  /** How many group headings stand over it. */
  depth: number;
  runs: Run[];
}

/** A row for each level of headings. The lines of a heading that wraps are one cell. */
export function headerRows(lines: readonly TableLine[], width: number): TableRow[] {
  const headings: Heading[] = [];
  for (const line of lines) {
    const earlier = [...headings];
    for (const { run, from, to } of line.entries) {
      const over = earlier.findLast((heading) => heading.from <= to && heading.to >= from);
      const same = headings.findLast((heading) => heading.from === from && heading.to === to);
      if (same && (same === over || !earlier.includes(same))) same.runs.push(run);
      else if (
        over &&
        over.from >= from &&
        over.to <= to &&
        earlier.filter((other) => other.from <= to && other.to >= from && other.depth === over.depth).length === 1
      )
        Object.assign(over, { from, to }).runs.push(run);
      else headings.push({ from, to, depth: over ? over.depth + 1 : 0, runs: [run] });
    }
  }
  const rows: TableRow[] = [];
  for (let depth = 0; headings.some((heading) => heading.depth === depth); depth++) {
    const own = headings.filter((heading) => heading.depth === depth);
    const cells = Array.from({ length: width }, (_, column): Cell => {
      const starting = own.filter(({ from }) => from === column);
      if (starting.length > 0) return textOf(starting.flatMap(({ runs }) => runs));
      if (own.some(({ from, to }) => from < column && to >= column)) return { mergedWith: 'left' };
      return headings.some(({ from, to, depth: upper }) => upper < depth && from === column && to === column)
        ? { mergedWith: 'above' }
        : '';
    });
    rows.push(withBox(boundsOf(own.flatMap(({ runs }) => runs)), { cells, place: undefined }));
  }
  return rows;
}
