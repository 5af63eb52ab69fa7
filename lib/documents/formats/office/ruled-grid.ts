import type { GridCell } from '../../model/index.js';

export interface RuledCell {
  content: GridCell;
  left: number;
  right: number;
}

/** Edges closer than this, in the file's units, are one line: writers round each row by itself. */
const TOLERANCE = 12;

/** Old formats store no column spans, only where each cell's edges lie. */
export function ruledGrid(rows: RuledCell[][]): GridCell[][] {
  const lefts = [...new Set(rows.flatMap((row) => row.map(({ left }) => left)))].sort((a, b) => a - b);
  const columns = lefts.filter((left, index) => index === 0 || left - lefts[index - 1]! > TOLERANCE);
  const columnsBefore = (edge: number): number => columns.filter((column) => column < edge - TOLERANCE).length;
  return rows.map((row) => {
    const cells: GridCell[] = [];
    for (const { content, left, right } of row) {
      while (cells.length < columnsBefore(left)) cells.push([]);
      cells.push(content);
      while (cells.length < columnsBefore(right)) cells.push('left');
    }
    return cells;
  });
}
