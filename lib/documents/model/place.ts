/** A rectangle in fractions of the page as it is shown, from the top left. */
export interface PageBox {
  page: number;
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Where something came from, as far as its format knows. */
export interface Place {
  /** The first and the last, counted from 1. A slide is a page. */
  pages?: [number, number];
  boxes?: PageBox[];
  sheet?: string;
  /** Such as `A2:F40`. */
  range?: string;
  /** In seconds. */
  start?: number;
  end?: number;
  /** The member of an archive, or the attachment. */
  file?: string;
}

/** A ten-thousandth of a page is finer than a dot of print. */
const BOX_STEPS = 10_000;

const fraction = (value: number): number => Math.round(Math.min(Math.max(value, 0), 1) * BOX_STEPS) / BOX_STEPS;

/** A place on one page. The box is cut to the page, and left out if nothing of it lies there. */
export function onPage(page: number, box?: Omit<PageBox, 'page'>): Place {
  const pages: Place['pages'] = [page, page];
  if (!box) return { pages };
  const [left, top, right, bottom] = [fraction(box.left), fraction(box.top), fraction(box.right), fraction(box.bottom)];
  return left < right && top < bottom ? { pages, boxes: [{ page, left, top, right, bottom }] } : { pages };
}

const RANGE = /^([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?$/;
const byColumn = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

function rangeAround(ranges: string[]): string {
  const corners = ranges.map((range) => RANGE.exec(range)!);
  const columns = corners.flatMap(([, left, , right]) => [left!, right ?? left!]).sort(byColumn);
  const rows = corners.flatMap(([, , top, , bottom]) => [Number(top), Number(bottom ?? top)]).sort((a, b) => a - b);
  const [first, last] = [`${columns[0]}${rows[0]}`, `${columns.at(-1)}${rows.at(-1)}`];
  return first === last ? first : `${first}:${last}`;
}

/** The same columns of a sheet, from one row to another. */
export function rowsOfRange(range: string, top: number, bottom: number): string {
  const [, left, , right = left] = RANGE.exec(range)!;
  return rangeAround([`${left}${top}:${right}${bottom}`]);
}

/** The place that covers all of these, which lie in one file and on one sheet. */
export function joinPlaces(places: readonly (Place | undefined)[]): Place {
  const joined: Place = {};
  const boxes = new Set<PageBox>();
  const ranges: string[] = [];
  for (const place of places) {
    if (!place) continue;
    const { pages, sheet, range, start, end, file } = place;
    const [first, last] = joined.pages ?? pages ?? [];
    if (pages) joined.pages = [Math.min(first!, pages[0]), Math.max(last!, pages[1])];
    for (const box of place.boxes ?? []) boxes.add(box);
    if (sheet !== undefined) joined.sheet ??= sheet;
    if (range) ranges.push(range);
    if (start !== undefined) joined.start = Math.min(joined.start ?? start, start);
    if (end !== undefined) joined.end = Math.max(joined.end ?? end, end);
    if (file !== undefined) joined.file ??= file;
  }
  if (boxes.size > 0) joined.boxes = [...boxes];
  if (ranges.length > 0) joined.range = rangeAround(ranges);
  return joined;
}
