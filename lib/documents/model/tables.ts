import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import type { Block, Row } from './blocks.js';
import { flatten } from './builders.js';
import { isBlank, plainText, spansOf, type Inline, type Span } from './spans.js';

/** One position of a grid: a cell's blocks, or the side on which lies the merged cell that covers it. */
export type GridCell = Block[] | 'left' | 'above';

export interface SpanningCell {
  blocks: Block[];
  columnSpan?: number;
  rowSpan?: number;
}

/** A label is repeated whole in the cells it covers; a passage would flood the table. */
const REPEATED_CHARACTERS = 200;
/** Far past the 63 columns of Word and the 75 of PowerPoint. */
const WIDEST_SPAN = 1024;

/** A span or repeat count from the file, made safe to allocate. */
export function spanCount(declared: string | undefined, fallback = 1): number {
  return Math.min(Math.max(Math.trunc(Number(declared)) || fallback, fallback), WIDEST_SPAN);
}

function mustFitCells(count: number): void {
  if (count <= DOCUMENT_LIMITS.cells) return;
  throw new ServiceError('limit_exceeded', `A table has more than ${DOCUMENT_LIMITS.cells} cells`);
}

function opening(passage: Inline): Span[] {
  const spans: Span[] = [];
  let room = REPEATED_CHARACTERS - 1;
  for (const span of spansOf(passage)) {
    if (span.text.length <= room) spans.push(span);
    else if (!span.kind) spans.push({ ...span, text: span.text.slice(0, room).replace(/\s\S*$/, '') });
    if ((room -= span.text.length) < 0) break;
  }
  return [...spans, { text: '…' }];
}

function coveredContent(origin: Inline, side: 'left' | 'above'): Inline {
  if (plainText(origin).length <= REPEATED_CHARACTERS) return origin;
  return side === 'left' ? '' : opening(origin);
}

/** A lone bullet is only the cell's default style, and `- 12` would read as a negative number. */
export function cellContent(blocks: Block[]): Inline {
  const only = blocks.length === 1 ? blocks[0] : undefined;
  const isLoneBullet = only?.type === 'item' && !only.label && only.checked === undefined && !only.blocks?.length;
  return isLoneBullet || only?.type === 'paragraph' ? only.content : flatten(blocks);
}

/** The first row is the header. The table is as wide as its widest row, so no cell is lost; empty rows are left out. */
export function table(source: readonly (Inline[] | Row)[]): Block[] {
  const rows = source.map((row) => (Array.isArray(row) ? { cells: row } : row));
  const filled = rows.filter(({ cells }) => !cells.every(isBlank));
  const width = filled.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  mustFitCells(width * filled.length);
  return width > 0 ? [{ type: 'table', width, rows: filled }] : [];
}

/** A merged cell is repeated where it reaches, so each row stands alone. A table of one cell is only a box. */
export function gridTable(grid: GridCell[][]): Block[] {
  const only = grid.length === 1 && grid[0]!.length === 1 ? grid[0]![0] : undefined;
  if (Array.isArray(only)) return only;
  mustFitCells(grid.reduce((widest, cells) => Math.max(widest, cells.length), 0) * grid.length);
  const rows: Inline[][] = [];
  for (const cells of grid) {
    const row: Inline[] = [];
    for (const cell of cells) {
      const origin = cell === 'left' ? row.at(-1) : rows.at(-1)?.[row.length];
      row.push(Array.isArray(cell) ? cellContent(cell) : coveredContent(origin ?? '', cell));
    }
    rows.push(row);
  }
  return table(rows);
}

/** The grid of a table whose rows list only the cells that begin in them, as in HTML. */
export function gridOf(rows: SpanningCell[][]): GridCell[][] {
  const grid = rows.map((): GridCell[] => []);
  let count = 0;
  rows.forEach((cells, top) => {
    let left = 0;
    for (const { blocks, columnSpan = 1, rowSpan = 1 } of cells) {
      while (grid[top]![left]) left++;
      const right = left + Math.min(columnSpan, WIDEST_SPAN);
      const covered = grid.slice(top, top + rowSpan);
      mustFitCells((count += covered.length * (right - left)));
      covered.forEach((row, down) => {
        for (let at = left; at < right; at++) row[at] ??= down > 0 ? 'above' : at > left ? 'left' : blocks;
      });
      left = right;
    }
  });
  return grid.map((row) => Array.from(row, (cell) => cell ?? []));
}
