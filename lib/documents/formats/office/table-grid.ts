import { ServiceError } from '../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { flatText, type Block } from './blocks.js';

/** One grid position: a cell's content, or the side on which lies the merged cell that covers it. */
export type GridCell = Block[] | 'left' | 'above';

/** A label is repeated whole in the cells it covers; a passage would flood the table. */
const REPEATED_CHARACTERS = 200;
/** Far past the 63 columns of Word and the 75 of PowerPoint. */
const WIDEST_SPAN = 1024;

/** A span or repeat count from the file, made safe to allocate. */
export function spanCount(declared: string | undefined, fallback = 1): number {
  return Math.min(Math.max(Math.trunc(Number(declared)) || fallback, fallback), WIDEST_SPAN);
}

function coveredText(origin: string, side: 'left' | 'above'): string {
  if (origin.length <= REPEATED_CHARACTERS) return origin;
  return side === 'left' ? '' : `${origin.slice(0, REPEATED_CHARACTERS - 1).replace(/\s\S*$/, '')}…`;
}

/** A lone bullet is only the cell's default style, and `- 12` would read as a negative number. */
function cellText(blocks: Block[]): string {
  const [first] = blocks;
  return blocks.length === 1 && first?.kind === 'item' && !first.label ? first.text : flatText(blocks);
}

/** A table of one cell is only a box around its content, and empty rows say nothing. */
export function tableBlocks(grid: GridCell[][]): Block[] {
  const width = grid.reduce((widest, cells) => Math.max(widest, cells.length), 0);
  if (width * grid.length > DOCUMENT_LIMITS.cells) {
    throw new ServiceError('limit_exceeded', `A table has more than ${DOCUMENT_LIMITS.cells} cells`);
  }
  const only = grid[0]?.[0];
  if (grid.length === 1 && width === 1 && Array.isArray(only)) return only;
  const rows: string[][] = [];
  for (const cells of grid) {
    const row: string[] = [];
    for (const cell of cells) {
      const origin = cell === 'left' ? row.at(-1) : rows.at(-1)?.[row.length];
      row.push(Array.isArray(cell) ? cellText(cell) : coveredText(origin ?? '', cell));
    }
    rows.push(row);
  }
  const filled = rows.filter((row) => row.some(Boolean));
  return filled.length > 0 ? [{ kind: 'table', rows: filled }] : [];
}
