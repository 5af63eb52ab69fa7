import { isRightToLeft } from './bidi.js';
import type { TableBlock } from './blocks.js';
import { fragmentsOf } from './fragments.js';
import { type Grid, gridsOf } from './grids.js';
import { type Line, linesOf } from './lines.js';
import { type Box, centreOf, holdsCentreOf, middleOf, type Run } from './page.js';
import { groupBy, share } from './statistics.js';
import { isNumeric } from './text.js';

/** More than this in one cell means a frame around a page's columns. */
const LONGEST_CELL = 30;

const joined = (lines: readonly Line[]): string => lines.map((line) => line.text).join('\n');

/** Statements rule their columns but not their rows, so one ruled row may hold many. */
function unstacked(cells: Line[][]): string[][] {
  const figures = cells.filter((lines) => lines.length > 1 && lines.every((line) => isNumeric(line.text)));
  const guide = figures.sort((a, b) => b.length - a.length)[0];
  if (!guide || cells.filter((lines) => lines.length >= guide.length).length < 2) return [cells.map(joined)];
  const rowOf = (line: Line): number =>
    Math.max(
      0,
      guide.findLastIndex((start) => start.top < middleOf(line)),
    );
  return guide.map((_, row) => cells.map((lines) => joined(lines.filter((line) => rowOf(line) === row))));
}

function tableOf(grid: Grid, runs: readonly Run[]): TableBlock | undefined {
  const { xs, ys, cells } = grid;
  const indexIn = (edges: number[], position: number): number =>
    Math.max(
      0,
      edges.findLastIndex((edge) => edge < position),
    );
  const byCell = groupBy(runs, (run) => cells[indexIn(ys, middleOf(run))]?.[indexIn(xs, centreOf(run))]);
  const content = new Map([...byCell].map(([cell, inside]) => [cell, linesOf(fragmentsOf(inside))]));
  const filled = [...content.values()];
  const hasInnerColumns = (line: Line): boolean =>
    line.fragments.some(
      (fragment, index) => fragment.left - (line.fragments[index - 1]?.right ?? Infinity) > 1.5 * line.size,
    );
  const isFrame = filled.some((lines) => lines.length > LONGEST_CELL && !lines.some((line) => isNumeric(line.text)));
  const isDrawing = filled.length < Math.max(3, 0.2 * new Set(cells.flat()).size);
  if (isFrame || isDrawing || share(filled.flat(), hasInnerColumns) > 0.3) return undefined;

  const linesAt = (row: number, column: number): Line[] => {
    const cell = cells[row]?.[column];
    // A cell merged downwards is repeated, so that each row keeps its label; one merged sideways is not.
    return cell === cells[row]?.[column - 1] ? [] : (content.get(cell) ?? []);
  };
  const startsIn = (row: number, column: number): boolean =>
    linesAt(row, column).length > 0 && cells[row]?.[column] !== cells[row - 1]?.[column];
  const columns = [...xs.keys()].filter((column) => ys.some((_, row) => startsIn(row, column)));
  const rows = [...ys.keys()].filter((row) => columns.some((column) => startsIn(row, column)));
  if (columns.length < 2 || rows.length < 2) return undefined;
  if (isRightToLeft(runs)) columns.reverse();
  return {
    kind: 'table',
    ...grid.bounds,
    rows: rows.flatMap((row) => unstacked(columns.map((column) => linesAt(row, column)))),
    columns: columns.map((column) => ((xs[column] ?? 0) + (xs[column + 1] ?? grid.bounds.right)) / 2),
  };
}

/** Takes the tables whose cells are drawn out of a page's runs. */
export function ruledTables(runs: Run[], rules: readonly Box[]): { tables: TableBlock[]; rest: Run[] } {
  const tables: TableBlock[] = [];
  let rest = runs;
  for (const grid of gridsOf(rules)) {
    const table = tableOf(
      grid,
      rest.filter((run) => holdsCentreOf(grid.bounds, run)),
    );
    if (!table) continue;
    tables.push(table);
    rest = rest.filter((run) => !holdsCentreOf(grid.bounds, run));
  }
  return { tables, rest };
}
