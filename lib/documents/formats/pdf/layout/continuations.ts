import type { Block, TableBlock, TextBlock } from './blocks.js';
import { horizontalOverlap, widthOf } from './page.js';
import { share } from './statistics.js';
import { BULLET, CAPTION, ENUMERATOR, isNumeric, SENTENCE_END } from './text.js';

/** How many footnotes, captions and figure labels may stand between the halves of a paragraph. */
const LONGEST_INTERRUPTION = 12;

const isWritten = (block: Block): boolean => block.kind !== 'picture';
const sameSize = (a: TextBlock, b: TextBlock): boolean => Math.abs(a.size - b.size) < 0.05 * a.size;
const sameRow = (a: string[] = [], b: string[] = []): boolean =>
  a.join('|').replace(/\s/g, '') === b.join('|').replace(/\s/g, '');

function continueParagraph(earlier: readonly Block[], block: TextBlock): boolean {
  if (block.level || !/^[\p{Ll}\p{Lo}]/u.test(block.text) || ENUMERATOR.test(block.text) || BULLET.test(block.text))
    return false;
  const isPeer = (other: Block): boolean =>
    other.kind === 'code' ||
    (other.kind === 'text' && (other.level !== undefined || (sameSize(other, block) && !CAPTION.test(other.text))));
  const start = earlier.slice(-LONGEST_INTERRUPTION).findLast(isPeer);
  if (start?.kind !== 'text' || start.level || !start.open || SENTENCE_END.test(start.text.slice(-2))) return false;
  start.text += `\n${block.text}`;
  start.open = block.open;
  return true;
}

function continueTable(start: TableBlock, rest: TableBlock): boolean {
  if (start.columns.length !== rest.columns.length) return false;
  const repeated = rest.rows.findIndex((row, index) => index >= 3 || !sameRow(row, start.rows[index]));
  const inLine = horizontalOverlap(start, rest) > 0.7 * Math.max(widthOf(start), widthOf(rest));
  const sameColumns =
    share(start.columns, (x, index) => Math.abs(x - (rest.columns[index] ?? 0)) < 0.08 * widthOf(start)) > 0.7;
  // Words over a column of figures are the header of another table.
  const hasOwnHeader = rest.rows[0]?.some(
    (cell, column) =>
      /\p{L}/u.test(cell) && [start.rows.at(-1), rest.rows[1]].every((row) => isNumeric(row?.[column] ?? '')),
  );
  if (repeated === 0 && (!inLine || !sameColumns || hasOwnHeader)) return false;
  for (const row of rest.rows.slice(repeated < 0 ? 1 : repeated)) start.rows.push(row);
  return true;
}

/** Rejoins the paragraphs that a column or page break cut, and the tables that a page break cut. */
export function joinContinuations(pages: readonly Block[][]): Block[] {
  const joined: Block[] = [];
  for (const blocks of pages) {
    const first = blocks.find(isWritten);
    for (const block of blocks) {
      const last = block === first ? joined.findLast(isWritten) : undefined;
      if (block.kind === 'text' && continueParagraph(joined, block)) continue;
      if (block.kind === 'table' && last?.kind === 'table' && continueTable(last, block)) continue;
      joined.push(block);
    }
  }
  return joined;
}
