// From the cells that a grid's rules enclose to the cells that a reader sees: rules are often left out between them.
import { fragmentsOf } from '../fragments.js';
import type { Grid } from '../grids.js';
import { type Line, linesOf } from '../lines.js';
import { centreOf, middleOf, type Run } from '../page.js';
import { gather, groupBy, share } from '../statistics.js';
import { columnEdges, entriesOf, entryOf } from './column-edges.js';
import { isFigure, isValue, runsOn } from './figures.js';
import { gapInEms, isMarker, piecesOf } from './pieces.js';
import type { Entry } from './table-lines.js';

/** In ems: wider than the stretched spaces of justified text. */
const WIDE_GAP = 1.5;

/** A cell that rules enclose, with the rows and columns of the grid that it covers. */
export interface RuledCell {
  rows: [number, number];
  columns: [number, number];
  lines: Line[];
}

/** In ems: how exactly the lines of a tall cell must be level with the rows beside it to be their labels. */
const LEVEL = 0.25;
/** The share of a ruled column's lines that must have text on both sides of a gap for the gap to part two columns. */
const MOSTLY = 0.6;
const FEWEST_LINES = 3;
/** In ems: how far text may begin before its cell does. */
const OVERFLOW = 3;
/** In points: a narrower column is the room between two rules, or a cell's padding. */
const NARROWEST_COLUMN = 6;

const indexIn = (edges: readonly number[], position: number): number =>
  Math.max(
    0,
    edges.findLastIndex((edge) => edge < position),
  );

export function ruledCellsOf({ xs, ys, cells }: Grid, runs: readonly Run[]): RuledCell[] {
  // Text that overflows its cell belongs where it starts.
  const startOf = (run: Run): number => Math.min(centreOf(run), run.left + OVERFLOW * run.size);
  const byCell = groupBy(runs, (run) => cells[indexIn(ys, middleOf(run))]?.[indexIn(xs, startOf(run))]);
  const found = new Map<number, RuledCell>();
  cells.forEach((numbers, row) =>
    numbers.forEach((number, column) => {
      const [cell, inside] = [found.get(number), byCell.get(number)];
      if (cell) [cell.rows[1], cell.columns[1]] = [row, Math.max(cell.columns[1], column)];
      else if (inside)
        found.set(number, { rows: [row, row], columns: [column, column], lines: linesOf(fragmentsOf(inside)) });
    }),
  );
  return [...found.values()].filter(({ lines }) => lines.length > 0);
}

/** A tall cell whose lines each stand level with a row beside it is a label for each row. */
export function withLabelsApart(cells: readonly RuledCell[], { ys }: Grid): RuledCell[] {
  const plain = groupBy(
    cells.filter(({ rows }) => rows[0] === rows[1]),
    ({ rows }) => rows[0],
  );
  return cells.flatMap((cell) => {
    const { rows, lines } = cell;
    if (rows[0] === rows[1] || lines.length < 2) return cell;
    const byRow = [...groupBy(lines, (line) => indexIn(ys, middleOf(line)))];
    const isLabel = ([row, own]: [number, Line[]]): boolean =>
      !runsOn('', own[0]?.text ?? '') &&
      own.some((line) =>
        plain
          .get(row)
          ?.some((other) =>
            other.lines.some((beside) => Math.abs(middleOf(beside) - middleOf(line)) < LEVEL * line.size),
          ),
      );
    const beside = [...plain.keys()].filter((row) => row >= rows[0] && row <= rows[1]).length;
    const areFigures = lines.every(({ text }) => isFigure(text));
    const isApart =
      byRow.length > 1 &&
      (areFigures || (byRow.length >= Math.max(FEWEST_LINES, MOSTLY * beside) && share(byRow, isLabel) > MOSTLY));
    return isApart ? byRow.map(([row, own]): RuledCell => ({ ...cell, rows: [row, row], lines: own })) : cell;
  });
}

/** The edges of columns that share one ruled column, as a count and its per cent often do. */
function innerEdges(cells: readonly RuledCell[]): number[] {
  const lines = cells.flatMap((cell) => cell.lines.map(piecesOf));
  const parted = lines.filter((pieces) => pieces.length > 1);
  if (parted.length < Math.max(FEWEST_LINES, lines.length / 2)) return [];
  return columnEdges(lines, 0).filter((x) => {
    const pairs = parted.flatMap((pieces) => {
      const at = pieces.findIndex((piece) => centreOf(piece) > x);
      return at > 0 ? [[pieces[at - 1], pieces[at]] as [Run, Run]] : [];
    });
    const areCells = ([before, piece]: [Run, Run]): boolean =>
      isValue(piece.text)
        ? !piece.text.startsWith('(') || gapInEms(before, piece) > 1
        : !isMarker(before.text) && before.text.length > 2 && gapInEms(before, piece) > WIDE_GAP;
    return pairs.filter(areCells).length >= Math.max(FEWEST_LINES, MOSTLY * lines.length);
  });
}

/** The edges between all columns, ruled or not. */
export function edgesOf(cells: readonly RuledCell[], { xs, bounds }: Grid): number[] {
  const byColumns = groupBy(cells, ({ columns }) => columns.join());
  const inner = [...byColumns.values()].flatMap((own) => {
    const [first = 0, last = 0] = own[0]?.columns ?? [];
    const edges = innerEdges(own);
    return edges.length > last - first ? edges : [];
  });
  const ruled = xs.filter((x, column) => column > 0 && (xs[column + 1] ?? bounds.right) - x > NARROWEST_COLUMN);
  return [...ruled, ...inner].sort((a, b) => a - b);
}

/** A cell that covers several columns is one entry across them, unless its text plainly stands in separate ones. */
export function entriesOfCell(
  { columns, lines }: RuledCell,
  edges: readonly number[],
  { xs, bounds }: Grid,
  isBody: boolean,
): Entry[] {
  const [left = 0, right = bounds.right] = [xs[columns[0]], xs[columns[1] + 1]];
  const columnAt = (x: number): number => edges.findLastIndex((edge) => edge < x) + 1;
  const margin = Math.min(NARROWEST_COLUMN, (right - left) / 2);
  const [from, to] = [columnAt(left + margin), columnAt(right - margin)];
  return gather(lines, (line) => {
    const whole = line.fragments.map((run) => ({ run, from, to }));
    if (from === to) return whole;
    const pieces = piecesOf(line);
    const [apart = []] =
      pieces.length > 1 ? entriesOf([pieces], edges) : [pieces.map((piece) => entryOf(piece, edges))];
    const isApart =
      apart.length > 1
        ? apart.every((entry, index) => index === 0 || entry.from > (apart[index - 1]?.to ?? 0))
        : isBody && isFigure(line.text) && apart[0]?.from === apart[0]?.to;
    return isApart ? apart : whole;
  });
}
