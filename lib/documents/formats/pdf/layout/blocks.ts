import type { Place } from '../../../model/index.js';
import type { Box, Run } from './page.js';

/** Marks a break that the author made, as against a line that merely wrapped (`\n`). */
export const HARD_BREAK = '\r';

/** Its box is on the upright page; its place, set once that page is done, is on the page as it is displayed. */
interface Placed extends Box {
  place?: Place;
}

export interface TextBlock extends Placed {
  kind: 'text';
  text: string;
  /** The distance of its first line from the start of its column. */
  indent: number;
  size: number;
  bold: boolean;
  /** Its last line is full, so it may go on in the next column or page. */
  open: boolean;
  level?: number;
  /** Set if it is one line in several parts, which may be the last row of a table on the page before. */
  fragments?: Run[];
}

export interface CodeBlock extends Placed {
  kind: 'code';
  text: string;
}

/** Text, or the side on which lies the merged cell that covers this position. */
export type Cell = string | { mergedWith: 'left' | 'above' };

export interface TableRow extends Placed {
  cells: Cell[];
}

export interface TableBlock extends Placed {
  kind: 'table';
  rows: TableRow[];
  /** Where the text of each column lies. */
  columns: { left: number; right: number }[];
}

/** What looks like a table but has no grid that can be trusted: a `HARD_BREAK` ends each printed line. */
export interface LinesBlock extends Placed {
  kind: 'lines';
  text: string;
}

/** A running header or footer, or a stamp in the margin. */
export interface FurnitureBlock extends Placed {
  kind: 'furniture';
  text: string;
}

interface PictureBlock extends Placed {
  kind: 'picture';
}

export type Block = TextBlock | CodeBlock | TableBlock | LinesBlock | FurnitureBlock | PictureBlock;

/** How the document's running text is set. */
export interface BodyStyle {
  size: number;
  bold: boolean;
  monospace: boolean;
}

export const textOfCell = (cell: Cell | undefined): string => (typeof cell === 'string' ? cell : '');

export function textsOf(block: Block): string[] {
  if (block.kind === 'table') return block.rows.flatMap(({ cells }) => cells.map(textOfCell));
  return block.kind === 'picture' ? [] : [block.text];
}
