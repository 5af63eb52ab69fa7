import { isRightToLeft } from './bidi.js';
import type { TableBlock } from './blocks.js';
import { type Line, textOf } from './lines.js';
import { boundsOf, type Box, centreOf, horizontalOverlap, type Run, widthOf } from './page.js';
import { share } from './statistics.js';
import { rowsOf } from './table-rows.js';
import { BULLET, CAPTION, ENUMERATOR, isNumeric, LONE_BULLET, SECTION_NUMBER, wordCount } from './text.js';

const FORMULA_NUMBER = /^\([A-Z]?\.?\d{1,2}(?:\.\d+)*[a-z]?\)$/;

const overlapping = (box: Box, others: readonly Box[]): number =>
  others.filter((other) => horizontalOverlap(box, other) > 0).length;
const isMarker = (text: string): boolean =>
  !text.includes(' ') &&
  (ENUMERATOR.test(text) || LONE_BULLET.test(text) || (BULLET.test(`${text} x`) && text.length === 1));

const isCaption = (line: Line): boolean => CAPTION.test(line.fragments[0].text);

export function hasCells(line: Line): boolean {
  const [first, ...rest] = line.fragments;
  return rest.length > (isMarker(first.text) ? 1 : 0) && !isCaption(line);
}

/** The end (exclusive) of the lines from `start` that could be one table. */
function extent(lines: readonly Line[], start: number): number {
  let end = start + 1;
  let fullest = lines[start]?.fragments ?? [];
  for (let index = end; index < lines.length; index++) {
    const [above, line] = lines.slice(index - 1, index + 1) as [Line, Line];
    const gap = (line.top - above.bottom) / line.size;
    if (gap > 3 || isCaption(line) || line.size > 1.3 * above.size) break;
    if (hasCells(line)) {
      const clashes =
        share(line.fragments, (cell) => overlapping(cell, fullest) > 1) +
        share(fullest, (cell) => overlapping(cell, line.fragments) > 1);
      if (gap > 1.2 && index - start > 2 && clashes >= 0.5) break;
      if (line.fragments.length >= fullest.length) fullest = line.fragments;
      end = index + 1;
      continue;
    }
    const crossed = overlapping(line, fullest);
    const inFirstColumn = line.left < (fullest[0]?.right ?? 0);
    if (crossed > 1 && widthOf(line) > 0.55 * widthOf(boundsOf(fullest))) break;
    if (inFirstColumn && (index - end >= 3 || gap > 1.6)) break;
    const wraps = crossed <= 1 && gap < 0.5 && (!inFirstColumn || /^\p{Ll}/u.test(line.text));
    if (end === index && wraps) end = index + 1;
  }
  return end;
}

/** Columns are where cells overlap; cells that span several, as group headings do, have no say. */
function columnsOf(lines: readonly Line[]): { columns: Box[]; spanning: number } {
  const samples = lines.filter(hasCells).sort((a, b) => b.fragments.length - a.fragments.length);
  const witnesses = samples.filter((_, index) => index % Math.ceil(samples.length / 16) === 0);
  const spans = (cell: Run): boolean => {
    const counts = witnesses
      .filter((line) => !line.fragments.includes(cell))
      .map((line) => overlapping(cell, line.fragments));
    return share(counts.filter(Boolean), (count) => count > 1) > 0.4;
  };
  // A heading alone above the others may stand over the gap between two columns.
  const cells = lines.slice(Math.max(0, lines.findIndex(hasCells))).flatMap((line) => line.fragments);
  const single = cells.filter((cell) => !spans(cell)).sort((a, b) => a.left - b.left);
  const columns: Box[] = [];
  for (const cell of single) {
    const last = columns.at(-1);
    if (last && cell.left < last.right + 0.3 * cell.size) last.right = Math.max(last.right, cell.right);
    else columns.push(boundsOf([cell]));
  }
  return { columns, spanning: 1 - single.length / cells.length };
}

function cellsOf(line: Line, columns: readonly Box[]): Run[][] {
  const cells = columns.map((): Run[] => []);
  for (const fragment of line.fragments) {
    const index = columns.findIndex((column) => column.right > fragment.left);
    cells.at(index)?.push(fragment);
  }
  return cells;
}

/** A heading set to one side of its figures, or a currency sign, makes a column that is really part of the next. */
function withoutSplinters(columns: Box[], lines: readonly Line[]): Box[] {
  const grid = lines.map((line) => cellsOf(line, columns));
  for (let index = 1; index < columns.length; index++) {
    const [before, column] = columns.slice(index - 1, index + 1) as [Box, Box];
    const texts = (at: number): string[] => grid.flatMap((cells) => cells[at] ?? []).map((cell) => cell.text);
    const exclusive = grid.every((cells) => !cells[index - 1]?.length || !cells[index]?.length);
    const lopsided = Math.min(texts(index - 1).length, texts(index).length) === 1;
    if ((exclusive && lopsided) || texts(index - 1).every((text) => /^\p{Sc}$/u.test(text))) {
      return withoutSplinters(columns.toSpliced(index - 1, 2, boundsOf([before, column])), lines);
    }
  }
  return columns;
}

/** The parts of a displayed formula line up too. */
function isFormula(grid: readonly Run[][][]): boolean {
  const textsOf = (cells: readonly Run[][]): string[] => cells.flat().map((run) => run.text);
  const texts = grid.flatMap(textsOf);
  const ends = textsOf(grid.map((cells) => cells.at(-1) ?? []));
  const isNumbered =
    ends.some((text) => FORMULA_NUMBER.test(text)) &&
    ends.every((text) => FORMULA_NUMBER.test(text) || text.length < 3);
  const signs = share(texts, (text) => (/[=∑∏∫∂≤≥∈]/.test(text) || FORMULA_NUMBER.test(text)) && wordCount(text) < 3);
  const holds = (sign: RegExp): boolean => texts.some((text) => sign.test(text));
  return (isNumbered && holds(/[=∑∏∫≤≥∈×→]/)) || (signs > 0.25 && holds(/[=∑∏∫]/));
}

function looksTabular(grid: readonly Run[][][], columns: readonly Box[], em: number): boolean {
  const full = grid.filter((cells) => cells.filter((cell) => cell.length).length > 1);
  const texts = full.flat(2).map((cell) => cell.text);
  const widestGap =
    Math.max(...columns.slice(1).map((column, index) => column.left - (columns[index]?.right ?? 0))) / em;
  if (full.length < 2 || widestGap < (full.length === 2 ? 1.2 : 0.6)) return false;
  const firsts = full.flatMap((cells) => cells[0] ?? []).map((cell) => cell.text);
  const isList =
    columns.length === 2 &&
    firsts.every(
      (text) =>
        isMarker(text) || (!text.includes(' ') && SECTION_NUMBER.test(text) && (full.length < 4 || text.includes('.'))),
    ) &&
    !texts.every(isNumeric);
  const filled = share(full.flat(), (cell) => cell.length > 0);
  return !isList && !isFormula(grid) && filled > (full.length < 4 ? 0.6 : 0.35);
}

export function tableOf(lines: readonly Line[], rules: readonly Box[]): TableBlock | undefined {
  if (lines.length < 2) return undefined;
  const found = columnsOf(lines);
  if (found.spanning > 0.25) return undefined;
  const columns = withoutSplinters(found.columns, lines);
  const grid = lines.map((line) => cellsOf(line, columns));
  if (columns.length < 2 || !looksTabular(grid, columns, lines[0]?.size ?? 0)) return undefined;
  if (isRightToLeft(lines)) for (const row of [columns, ...grid]) row.reverse();

  const rows = rowsOf(
    lines.map((line, index) => ({ line, cells: grid[index] ?? [] })),
    rules,
  );
  return {
    kind: 'table',
    ...boundsOf(lines),
    rows: rows.map((row) => columns.map((_, column) => textOf(row.flatMap(({ cells }) => cells[column] ?? [])))),
    columns: columns.map(centreOf),
  };
}

/** Replaces the lines of a column that line up in cells with tables. */
export function withAlignedTables(
  lines: readonly Line[],
  rules: readonly Box[],
  isCode: (line: Line) => boolean,
): (Line | TableBlock)[] {
  const result: (Line | TableBlock)[] = [];
  let failures = 0;
  for (let index = 0; index < lines.length;) {
    const line = lines[index] as Line;
    const candidate = hasCells(line) ? lines.slice(index, extent(lines, index)) : [line];
    const table = share(candidate, isCode) > 0.7 ? undefined : tableOf(candidate, rules);
    // A stray first line or two may hide a table; trying every start would take quadratic time.
    failures = table || candidate.length === 1 ? 0 : failures + 1;
    const taken = table || failures > 3 ? candidate : [line];
    result.push(...(table ? [table] : taken));
    index += taken.length;
  }
  return result;
}
