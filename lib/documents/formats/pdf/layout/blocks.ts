import type { Box } from './page.js';

/** Marks a break that the author made, as against a line that merely wrapped (`\n`). */
export const HARD_BREAK = '\r';

export interface TextBlock {
  kind: 'text';
  top: number;
  text: string;
  /** The distance of its first line from the start of its column. */
  indent: number;
  size: number;
  bold: boolean;
  /** Its last line is full, so it may go on in the next column or page. */
  open: boolean;
  level?: number;
}

export interface CodeBlock {
  kind: 'code';
  top: number;
  text: string;
}

export interface TableBlock extends Box {
  kind: 'table';
  rows: string[][];
  /** The middle of each column. */
  columns: number[];
}

interface PictureBlock {
  kind: 'picture';
  top: number;
}

export type Block = TextBlock | CodeBlock | TableBlock | PictureBlock;

/** How the document's running text is set. */
export interface BodyStyle {
  size: number;
  bold: boolean;
  monospace: boolean;
}
