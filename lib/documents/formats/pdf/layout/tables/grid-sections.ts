import type { Grid } from '../grids.js';
import { boundsOf, holdsCentreOf, type Run } from '../page.js';
import { stretches } from '../statistics.js';

/** The places in a row of the grid at which a rule parts two cells. */
const cutsOf = (row: readonly number[]): number[] =>
  [...row.keys()].filter((column) => column > 0 && row[column] !== row[column - 1]);

/** The rows from `from` to `to`, exclusive, as a grid without the columns that none of them uses. */
function sliceOfGrid({ bounds, xs, ys, cells }: Grid, from: number, to: number): Grid {
  const rows = cells.slice(from, to);
  const used = new Set([0, ...rows.flatMap(cutsOf)]);
  return {
    bounds: { ...bounds, top: ys[from] ?? bounds.top, bottom: ys[to] ?? bounds.bottom },
    xs: xs.filter((_, column) => used.has(column)),
    ys: ys.slice(from, to),
    cells: rows.map((row) => row.filter((_, column) => used.has(column))),
  };
}

/**
 * An invoice often has one frame around its addresses, its items and its totals. Where the rules that run down stop
 * and others start, another table begins. Rows of one cell at either end are a title or a note, and are left out.
 */
export function sectionsOf(grid: Grid): Grid[] {
  const cuts = grid.cells.map(cutsOf);
  const sections = stretches(cuts.keys(), (row, above, section) => {
    const own = cuts[row] ?? [];
    const known = new Set(section.flatMap((index) => cuts[index] ?? []));
    const shared = own.filter((cut) => known.has(cut)).length;
    const isTied = grid.cells[row]?.some((cell, column) => cell === grid.cells[above]?.[column]);
    return (
      isTied === true || shared === own.length || shared === known.size || shared > Math.min(own.length, known.size) / 2
    );
  });
  return sections.flatMap((rows) => {
    const parted = rows.filter((row) => cuts[row]?.length);
    return parted[0] === undefined ? [] : sliceOfGrid(grid, parted[0], (parted.at(-1) ?? 0) + 1);
  });
}

/** A sheet that is printed with its grid lines has its title in the first cell, and nothing beside it. */
export function withoutTitle(grid: Grid, runs: readonly Run[]): Grid {
  const { bounds, xs, ys, cells } = grid;
  const beside = runs.filter((run) => holdsCentreOf(bounds, run) && run.left > (xs[1] ?? Infinity));
  const top = boundsOf(beside).top + (beside[0]?.size ?? 0) / 2;
  const first = ys.findLastIndex((y) => y < top);
  const isTied = cells[first]?.some((cell, column) => cell === cells[first - 1]?.[column]);
  return first > 0 && xs.length > 2 && !isTied && beside.length > 0 ? sliceOfGrid(grid, first, ys.length) : grid;
}
