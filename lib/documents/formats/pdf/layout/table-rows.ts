import { isHorizontal } from './grids.js';
import type { Line } from './lines.js';
import { boundsOf, type Box, horizontalOverlap, middleOf, type Run, widthOf } from './page.js';
import { stretches } from './statistics.js';
import { isNumeric, STARTS_LOWER } from './text.js';

interface TableLine {
  line: Line;
  cells: Run[][];
}

const hasFigure = (cell: readonly Run[] | undefined): boolean => cell?.some((run) => isNumeric(run.text)) ?? false;

const startsAfresh = ([run]: readonly Run[], above: readonly Run[] = []): boolean =>
  /^\p{Lu}/u.test(run?.text ?? '') && /\p{Ll}{2}\.$/u.test(above.at(-1)?.text ?? '');

/** Groups the lines of a table into rows: a cell's text may wrap over several. */
export function rowsOf(lines: readonly TableLine[], rules: readonly Box[]): TableLine[][] {
  const bounds = boundsOf(lines.map(({ line }) => line));
  const dividers = rules
    .filter((rule) => isHorizontal(rule) && horizontalOverlap(rule, bounds) > 0)
    .map((rule) => ({ y: middleOf(rule), width: horizontalOverlap(rule, bounds) }));
  const divided = (above: Line, line: Line): boolean =>
    dividers.reduce((length, { y, width }) => length + (y > middleOf(above) && y < middleOf(line) ? width : 0), 0) >
    0.5 * widthOf(bounds);
  const gapAbove = (line: Line, above: Line): number => (line.top - above.bottom) / line.size;

  const pairs = lines.slice(1).map(({ line }, index) => [(lines[index] as TableLine).line, line] as const);
  const everyRowRuled = pairs.filter(([above, line]) => divided(above, line)).length >= Math.max(2, pairs.length / 4);
  const gaps = pairs.map(([above, line]) => gapAbove(line, above));
  const tight = Math.max(0.1, Math.min(...gaps)) + 0.2;
  const everyRowSpaced = tight < 0.75 && gaps.filter((gap) => gap > tight).length >= Math.max(2, gaps.length / 4);

  return stretches(lines, ({ line, cells }, previous, row) => {
    if (divided(previous.line, line)) return false;
    if (cells.some((cell, column) => hasFigure(cell) && row.some((above) => hasFigure(above.cells[column]))))
      return false;
    const gap = gapAbove(line, previous.line);
    if (gap < -0.15) return true;
    const filled = cells.filter((cell) => cell.length > 0);
    if (cells[0]?.length && cells.some((cell, column) => column > 0 && startsAfresh(cell, previous.cells[column])))
      return false;
    const isPartial = filled.length < cells.length || previous.cells.some((cell) => cell.length === 0);
    if (everyRowRuled || everyRowSpaced) {
      const runsOn = filled.some(([run]) => STARTS_LOWER.test(run?.text ?? '')) || line.bold;
      return (isPartial || runsOn) && (everyRowRuled || gap <= tight);
    }
    if (gap > 0.7 || filled.length === cells.length) return false;
    return cells[0]?.length ? filled.every(([run]) => STARTS_LOWER.test(run?.text ?? '')) : !filled.some(hasFigure);
  });
}
