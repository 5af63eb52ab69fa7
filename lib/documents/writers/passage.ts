import type { Place } from '../model/index.js';

export type BlockType =
  'heading' | 'paragraph' | 'list' | 'table' | 'code' | 'formula' | 'quote' | 'picture' | 'note' | 'furniture';

/** What is best kept whole: a row of a table, an item of a list, or all of any other block. */
export interface Unit {
  text: string;
  place?: Place;
  sheetRow?: number;
}

/** A block in Markdown. Every form of output is made of these, so the forms cannot disagree. */
export interface Passage {
  type: BlockType;
  /** Set when its units are rows. The first then holds the header and the line under it. */
  isTable?: boolean;
  /** Set when it only shows where a page or slide begins. */
  marks?: 'page' | 'slide';
  /** Set for a note that was gathered at the end, and so belongs to no section. */
  standsApart?: boolean;
  /** Of a heading. Only chunks need its bare words. */
  level?: number;
  title?: () => string;
  place?: Place;
  /** Joined by line breaks. They can be gone through only once. */
  units: Iterable<Unit>;
}

export const BETWEEN_BLOCKS = '\n\n';

const BATCH_UNITS = 1000;

/** Joins as it goes, so that a long table is never held as millions of small strings. */
export function joinLines(lines: Iterable<Unit>): string {
  if (Array.isArray(lines) && lines.length === 1) return (lines[0] as Unit).text;
  let whole: string | undefined;
  let batch: string[] = [];
  const flush = (): void => {
    // Unlike `join`, appending copies nothing until the whole text is used.
    whole = whole === undefined ? batch.join('\n') : `${whole}\n${batch.join('\n')}`;
    batch = [];
  };
  for (const { text } of lines) if (batch.push(text) === BATCH_UNITS) flush();
  if (batch.length > 0) flush();
  return whole ?? '';
}

export function joinPassages(passages: Iterable<Passage>): string {
  let whole: string | undefined;
  for (const { units } of passages) {
    whole = whole === undefined ? joinLines(units) : whole + BETWEEN_BLOCKS + joinLines(units);
  }
  return whole ?? '';
}
