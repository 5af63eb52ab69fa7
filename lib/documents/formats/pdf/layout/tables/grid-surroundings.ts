// Text outside a grid of rules that is part of its table: row labels beside it, headings over it, totals under it.
import { fragmentsOf, shareLine } from '../fragments.js';
import type { Grid } from '../grids.js';
import { type Line, linesOf } from '../lines.js';
import { boundsOf, centreOf, holdsCentreOf, middleOf, type Run } from '../page.js';
import { groupBy, share } from '../statistics.js';
import { STARTS_LOWER, wordCount } from '../text.js';
import { entryOf } from './column-edges.js';
import { isFigure, isValue } from './figures.js';
import { isCaption, piecesOf } from './pieces.js';

/** Text beside a grid is not its labels if more than these shares begin in mid-sentence, or lie across two rows. */
const [MID_SENTENCE, STRADDLING] = [0.3, 0.15];
/** In ems: how far from the grid its labels may end, and its headings and totals stand. */
const [LABEL_REACH, LINE_REACH] = [20, 1.5];
/** In ems: how exactly a label is level with its row. */
const LEVEL = 0.6;
const MOSTLY = 0.7;

const rowAt = ({ ys }: Grid, y: number): number => ys.findLastIndex((top) => top < y);
const newCell = ({ cells }: Grid): number => cells.reduce((most, row) => Math.max(most, ...row), 0) + 1;

function withLabels(grid: Grid, runs: readonly Run[]): Grid {
  const { bounds, xs, ys, cells } = grid;
  const level = runs.filter((run) => middleOf(run) > bounds.top && middleOf(run) < bounds.bottom);
  const outside = level.filter((run) => centreOf(run) < bounds.left);
  const firsts = level.filter((run) => centreOf(run) > bounds.left && centreOf(run) < (xs[1] ?? 0));
  const values = firsts.filter(({ text }) => isValue(text) || text.length < 3);
  if (outside.length < 2 || values.length < firsts.length / 2) return grid;

  const labels = linesOf(fragmentsOf(outside))
    .map(({ fragments }) => fragments.at(-1) as Run)
    .filter((run) => bounds.left - run.right < LABEL_REACH * run.size);
  const byRow = groupBy(labels, (label) => rowAt(grid, middleOf(label)));
  const inside = level.filter((run) => holdsCentreOf(bounds, run) && isValue(run.text));
  const isLevel = (value: Run): boolean => {
    const own = byRow.get(rowAt(grid, middleOf(value))) ?? [];
    return (
      own.some((label) => shareLine(label, value)) ||
      Math.abs(middleOf(boundsOf(own)) - middleOf(value)) < LEVEL * value.size
    );
  };
  const isProse = share(labels, ({ text }) => STARTS_LOWER.test(text) && wordCount(text) > 3) > MID_SENTENCE;
  const straddles = (label: Run): boolean =>
    rowAt(grid, label.top + label.size / 4) !== rowAt(grid, label.bottom - label.size / 4);
  if (isProse || share(inside, isLevel) < MOSTLY || share(labels, straddles) > STRADDLING) return grid;
  const [left, first] = [boundsOf(labels).left - 1, newCell(grid)];
  return {
    bounds: { ...bounds, left },
    xs: [left, ...xs],
    ys,
    cells: cells.map((row, index) => [first + index, ...row]),
  };
}

/** The columns that the line's pieces stand in, if each keeps to a column of its own. A first piece may span several. */
function columnsFilled(line: Line, { bounds, xs }: Grid): number {
  if (isCaption(line) || line.left < bounds.left - line.size || line.right > bounds.right + line.size) return 0;
  const entries = piecesOf(line).map((piece) => entryOf(piece, xs.slice(1)));
  const fits = entries.every(
    ({ from, to }, index) => index === 0 || (from === to && from > (entries[index - 1]?.to ?? 0)),
  );
  return fits ? entries.length : 0;
}

function linesNear(runs: readonly Run[], { bounds }: Grid, isWanted: (run: Run) => boolean): Line[] {
  return linesOf(
    fragmentsOf(runs.filter((run) => run.right > bounds.left && run.left < bounds.right && isWanted(run))),
  );
}

const freshRow = (grid: Grid): number[] => grid.xs.map((_, column) => newCell(grid) + column);

/** A row in which each piece of the line covers the columns that it is centred over, if they all are so centred. */
function groupRow(line: Line, grid: Grid): number[] | undefined {
  const edges = [...grid.xs, grid.bounds.right];
  const row = freshRow(grid);
  let end = grid.xs.length;
  for (const piece of piecesOf(line).toReversed()) {
    const start = edges.findIndex((x) => Math.abs((x + (edges[end] ?? 0)) / 2 - centreOf(piece)) < piece.size);
    if (start < 1 || start > end - 2 || isCaption(line)) return undefined;
    row.fill(row[start] ?? 0, start, end);
    end = start;
  }
  return line.fragments.length > 1 ? row : undefined;
}

function withHeadings(grid: Grid, runs: readonly Run[]): Grid {
  const { bounds, xs, ys, cells } = grid;
  const line = linesNear(
    runs,
    grid,
    (run) => middleOf(run) < bounds.top && bounds.top - run.bottom < LINE_REACH * run.size,
  ).at(-1);
  const hasFigures = runs.some(
    (run) => holdsCentreOf(bounds, run) && rowAt(grid, middleOf(run)) === 0 && isFigure(run.text),
  );
  if (!line) return grid;
  const isHeader = hasFigures && columnsFilled(line, grid) >= Math.max(2, MOSTLY * xs.length);
  const row = isHeader ? freshRow(grid) : !hasFigures && groupRow(line, grid);
  return row ? { bounds: { ...bounds, top: line.top }, xs, ys: [line.top, ...ys], cells: [row, ...cells] } : grid;
}

function withTotals(grid: Grid, runs: readonly Run[]): Grid {
  const { bounds, xs, ys, cells } = grid;
  const [line] = linesNear(
    runs,
    grid,
    (run) => middleOf(run) > bounds.bottom && run.top - bounds.bottom < 2 * LINE_REACH * run.size,
  );
  const needed = line && line.top - bounds.bottom < LINE_REACH * line.size ? 2 : Math.max(3, MOSTLY * xs.length);
  if (!line || columnsFilled(line, grid) < needed || !isFigure(piecesOf(line).at(-1)?.text ?? '')) return grid;
  return withTotals(
    { bounds: { ...bounds, bottom: line.bottom }, xs, ys: [...ys, bounds.bottom], cells: [...cells, freshRow(grid)] },
    runs,
  );
}

/** `runs` are those of the page that lie in no other grid. */
export function withSurroundings(grid: Grid, runs: readonly Run[]): Grid {
  return withTotals(withHeadings(withLabels(grid, runs), runs), runs);
}

/** Rules around the headings alone leave the rows under them to be found by their alignment. */
export function isOnlyHeader(grid: Grid, runs: readonly Run[]): boolean {
  const { bounds } = grid;
  if (
    grid.ys.length > 3 ||
    runs.some((run) => holdsCentreOf(bounds, run) && isFigure(run.text) && run.text.length !== 4)
  )
    return false;
  const lines = linesNear(
    runs,
    grid,
    (run) => middleOf(run) > bounds.bottom && run.top - bounds.bottom < 3 * LINE_REACH * run.size,
  );
  return lines.some((line) => columnsFilled(line, grid) >= Math.max(2, grid.xs.length / 2));
}
