import type { Place } from './place.js';
import type { Inline } from './spans.js';

interface Common {
  place?: Place;
  /** A `note` stands beside the text, as a comment does. `furniture` is what `content=main` leaves out. */
  role?: 'note' | 'furniture';
}

export interface Heading extends Common {
  type: 'heading';
  /** From 1. */
  level: number;
  content: Inline;
}

/** One that holds only pictures, or only a displayed formula, is reported as a picture or a formula. */
export interface Paragraph extends Common {
  type: 'paragraph';
  content: Inline;
}

/** Items that follow each other are one list. */
export interface Item extends Common {
  type: 'item';
  /** From 0. */
  level: number;
  /** The number as it is shown, such as `3.` or `(b)`; empty for a bullet. */
  label: string;
  /** Set when the bullet is a box. */
  checked?: boolean;
  content: Inline;
  /** What else the item holds: more paragraphs, code, an inner list. */
  blocks?: Block[];
}

export interface Row {
  cells: Inline[];
  /** Lets a chunk cite its own rows of a table that runs over several pages. */
  place?: Place;
  /** The same for a sheet: the row's number, from 1. */
  sheetRow?: number;
}

export interface Table extends Common {
  type: 'table';
  width: number;
  /** The first is the header. They may be made as they are asked for, and may be asked for more than once. */
  rows: Iterable<Row>;
}

export interface Code extends Common {
  type: 'code';
  text: string;
  language?: string;
}

export interface Quote extends Common {
  type: 'quote';
  blocks: Block[];
}

export interface Footnote extends Common {
  type: 'footnote';
  name: string;
  content: Inline;
}

export interface Rule extends Common {
  type: 'rule';
}

/** Shows where a page or slide begins. */
export interface Marker extends Common {
  type: 'marker';
  unit: 'page' | 'slide';
  number: number;
}

/** Text that comes out exactly as it went in, as a plain text file must. Its syntax says how to find its blocks. */
export interface Verbatim extends Common {
  type: 'verbatim';
  syntax: 'markdown' | 'plain' | 'code';
  text: string;
}

export type Block = Heading | Paragraph | Item | Table | Code | Quote | Footnote | Rule | Marker | Verbatim;
