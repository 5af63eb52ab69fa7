import { joinPlaces, type Place } from '../../../model/index.js';
import { type Block, HARD_BREAK, type TableBlock, type TableRow, type TextBlock, textOfCell } from './blocks.js';
import { share } from './statistics.js';
import { isFigure } from './tables/figures.js';
import { BULLET, CAPTION, ENUMERATOR, SENTENCE_END } from './text.js';

/** Sizes that differ by less than this share are one. */
const SAME_SIZE = 0.05;
/** The share of columns that must lie under their own on the next page; short cells may miss theirs. */
const MOST_COLUMNS = 0.7;
/** How many footnotes, captions and figure labels may stand between the halves of a paragraph. */
const LONGEST_INTERRUPTION = 12;

/** In rows. */
const TALLEST_HEADER = 4;

const isWritten = ({ kind }: Block): boolean => kind !== 'picture' && kind !== 'furniture';
const sameSize = (a: TextBlock, b: TextBlock): boolean => Math.abs(a.size - b.size) < SAME_SIZE * a.size;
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
function columnsUnder(start: TableBlock, rest: Pick<TableBlock, 'columns'>): number[] | undefined {
  const places = rest.columns.map(({ left, right }) => {
    const overlaps = start.columns.map((column) => Math.min(column.right, right) - Math.max(column.left, left));
    const most = Math.max(...overlaps);
    return most > 0 ? overlaps.indexOf(most) : -1;
  });
  const isSame =
    rest.columns.length === start.columns.length && share(places, (place, index) => place === index) > MOST_COLUMNS;
  if (isSame) return [...places.keys()];
  return places.length > 2 && places.every((place, index) => place > (places[index - 1] ?? -1)) ? places : undefined;
}

/** How the rows of `rest` go on from `start`, if they do: how many repeat its header, and which columns they fill. */
function placesOfRest(start: TableBlock, rest: TableBlock): { repeated: number; places: number[] } | undefined {
  const repeated = rest.rows.findIndex(
    (row, index) => index >= TALLEST_HEADER || textIn(row) !== textIn(start.rows[index]),
  );
  const isAlike = repeated !== 0 && start.columns.length === rest.columns.length;
  const places = isAlike ? [...rest.columns.keys()] : columnsUnder(start, rest);
  // Words over a column of figures are the header of another table.
  const hasOwnHeader = rest.rows[0]?.cells
    .map(textOfCell)
    .some(
      (text, column) =>
        /\p{L}/u.test(text) &&
        !isFigure(text) &&
        rest.rows.slice(1, 3).some(({ cells }) => isFigure(textOfCell(cells[column]))),
    );
  return places && !(repeated === 0 && hasOwnHeader) ? { repeated, places } : undefined;
}

function appendToCell(row: TableRow, column: number, text: string, place: Place | undefined): void {
  row.cells[column] = `${textOfCell(row.cells[column])}\n${text}`;
  row.place = joinPlaces([row.place, place]);
}

function continueTable(start: TableBlock, rest: TableBlock): boolean {
  const { repeated, places } = placesOfRest(start, rest) ?? {};
  if (repeated === undefined || !places) return false;
  const { length } = start.rows;
  for (const row of rest.rows.slice(repeated < 0 ? 1 : repeated))
    start.rows.push({ ...row, cells: start.columns.map((_, column) => row.cells[places.indexOf(column)] ?? '') });
  // A first row with nothing but words in an inner column is the end of the cell that the page break cut.
  const [last, first] = start.rows.slice(length - 1, length + 1);
  const [column = 0, other] = [...(first?.cells.keys() ?? [])].filter((index) => first?.cells[index]);
  if (
    last &&
    first &&
    column > 0 &&
    other === undefined &&
    textOfCell(last.cells[column]) &&
    !isFigure(textOfCell(first.cells[column]))
  ) {
    appendToCell(last, column, textOfCell(first.cells[column]), first.place);
    start.rows.splice(length, 1);
  }
  start.place = joinPlaces([start.place, rest.place]);
  return true;
}

/** One row alone on a page is not found as a table, but fits the columns of the table before it. */
function continueWithRow(start: TableBlock, { fragments = [], ...line }: TextBlock): boolean {
  const places = fragments.some(({ text }) => isFigure(text)) ? columnsUnder(start, { columns: fragments }) : undefined;
  if (!places) return false;
  start.rows.push({ ...line, cells: start.columns.map((_, column) => fragments[places.indexOf(column)]?.text ?? '') });
  start.place = joinPlaces([start.place, line.place]);
  return true;
}

/** The end of a cell that the page break cut keeps to its column, and the table goes on under it. */
function continueCell(start: TableBlock, text: TextBlock, next: Block | undefined): boolean {
  const column = start.columns.findIndex(({ left }) => Math.abs(left - text.left) < text.size / 2);
  const row = start.rows.at(-1);
  const fits =
    column >= 0 && text.right < (start.columns[column + 1]?.left ?? 0) && !text.bold && !CAPTION.test(text.text);
  if (!row || !fits || next?.kind !== 'table' || next.top - text.bottom > 2 * text.size || !placesOfRest(start, next))
    return false;
  appendToCell(row, column, text.text.replaceAll(HARD_BREAK, '\n'), text.place);
  return true;
}

/** Rejoins the paragraphs that a column or page break cut, and the tables that a page break cut. */
export function joinContinuations(pages: readonly Block[][]): Block[] {
  const joined: Block[] = [];
  for (const blocks of pages) {
    const last = joined.findLast(isWritten);
    let open = last?.kind === 'table' ? last : undefined;
    for (const [index, block] of blocks.entries()) {
      if (
        open &&
        block.kind === 'text' &&
        !block.level &&
        (continueWithRow(open, block) || continueCell(open, block, blocks[index + 1]))
      )
        continue;
      const isJoined =
        block.kind === 'text'
          ? continueParagraph(joined, block)
          : !!open && block.kind === 'table' && continueTable(open, block);
      if (!isJoined) joined.push(block);
      if (isWritten(block)) open = undefined;
    }
  }
  return joined;
}
