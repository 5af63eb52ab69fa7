import { joinPlaces } from '../../../model/index.js';
import { type Block, type TableBlock, type TableRow, type TextBlock, textOfCell } from './blocks.js';
import { share } from './statistics.js';
import { isFigure } from './tables/figures.js';
import { BULLET, CAPTION, ENUMERATOR, SENTENCE_END } from './text.js';

/** How many footnotes, captions and figure labels may stand between the halves of a paragraph. */
const LONGEST_INTERRUPTION = 12;

/** In rows. */
const TALLEST_HEADER = 4;

const isWritten = ({ kind }: Block): boolean => kind !== 'picture' && kind !== 'furniture';
const sameSize = (a: TextBlock, b: TextBlock): boolean => Math.abs(a.size - b.size) < 0.05 * a.size;
const textIn = (row: TableRow | undefined): string => row?.cells.map(textOfCell).join('').replace(/\s/g, '') ?? '';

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
  start.place = joinPlaces([start.place, block.place]);
  return true;
}

/** For each column of `rest`, the column of `start` that it stands under. A page may leave a column empty. */
function columnsUnder(start: TableBlock, rest: TableBlock): number[] | undefined {
  const places = rest.columns.map(({ left, right }) => {
    const overlaps = start.columns.map((column) => Math.min(column.right, right) - Math.max(column.left, left));
    const most = Math.max(...overlaps);
    return most > 0 ? overlaps.indexOf(most) : -1;
  });
  const isSame = rest.columns.length === start.columns.length && share(places, (place, index) => place === index) > 0.7;
  if (isSame) return [...places.keys()];
  return places.length > 2 && places.every((place, index) => place > (places[index - 1] ?? -1)) ? places : undefined;
}

function continueTable(start: TableBlock, rest: TableBlock): boolean {
  const repeated = rest.rows.findIndex(
    (row, index) => index >= TALLEST_HEADER || textIn(row) !== textIn(start.rows[index]),
  );
  const isAlike = repeated !== 0 && start.columns.length === rest.columns.length;
  const places = isAlike ? [...rest.columns.keys()] : columnsUnder(start, rest);
  if (!places) return false;
  // Words over a column of figures are the header of another table.
  const hasOwnHeader = rest.rows[0]?.cells
    .map(textOfCell)
    .some(
      (text, column) =>
        /\p{L}/u.test(text) &&
        !isFigure(text) &&
        rest.rows.slice(1, 3).some(({ cells }) => isFigure(textOfCell(cells[column]))),
    );
  if (repeated === 0 && hasOwnHeader) return false;
  for (const row of rest.rows.slice(repeated < 0 ? 1 : repeated))
    start.rows.push({ ...row, cells: start.columns.map((_, column) => row.cells[places.indexOf(column)] ?? '') });
  start.place = joinPlaces([start.place, rest.place]);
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
