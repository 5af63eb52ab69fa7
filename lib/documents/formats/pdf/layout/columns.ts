import { isRightToLeft } from './bidi.js';
import { separatesColumns } from './gutter-sides.js';
import { boundsOf, type Box, centreOf, type Run } from './page.js';
import { flattened, median, stretches } from './statistics.js';

/** In ems: a gutter is wider than any space, and runs past more than two lines. */
const [NARROWEST_GUTTER, SHORTEST_GUTTER] = [0.7, 2.5];
/** In ems: more than the gap between lines, more than that between paragraphs, and more than that around a heading. */
const [SET_OFF, NEW_PART, FAR_APART] = [0.6, 1.3, 3];
/** Type this much larger than the text is a heading. */
const HEADING_SIZE = 1.15;

/** A vertical strip of white space through the bands `from` to `to`, inclusive. */
interface Gutter {
  left: number;
  right: number;
  from: number;
  to: number;
}

/** Each is judged in time proportional to the text, so a page of scattered labels must not offer thousands. */
const MOST_GUTTERS = 24;
/** In lines. */
const LONGEST_LONE_END = 4;
const DEEPEST_NESTING = 12;
/** In points; PDF allows 14,400. */
const WIDEST_PAGE = 2 ** 15;

const gapBetween = (above: readonly Box[], band: readonly Box[]): number => boundsOf(band).top - boundsOf(above).bottom;

/** Slices separated by white space across the whole width. */
function bandsOf<T extends Box>(boxes: readonly T[]): T[][] {
  let bottom = -Infinity;
  const bands: T[][] = [];
  for (const box of boxes.toSorted((a, b) => a.top - b.top)) {
    const slack = Math.min(2, (box.bottom - box.top) / 5);
    if (box.top + slack >= bottom) bands.push([]);
    bands.at(-1)?.push(box);
    bottom = Math.max(bottom, box.bottom - slack);
  }
  return bands;
}

function gapsOf(band: readonly Box[], bounds: Box): [number, number][] {
  const gaps: [number, number][] = [];
  let edge = bounds.left;
  for (const box of band.toSorted((a, b) => a.left - b.left)) {
    if (box.left > edge) gaps.push([edge, box.left]);
    edge = Math.max(edge, box.right);
  }
  return [...gaps, [edge, bounds.right]];
}

/** Follows every gap down the page for as long as it stays open. */
function guttersOf(bands: readonly Box[][], narrowest: number): Gutter[] {
  const bounds = boundsOf(flattened(bands));
  const found: Gutter[] = [];
  let open: Gutter[] = [];
  bands.forEach((band, index) => {
    const gaps = gapsOf(band, bounds);
    const next = new Map<number, Gutter>();
    open.push({ left: bounds.left, right: bounds.right, from: index, to: index });
    for (const gutter of open) {
      let staysOpen = false;
      for (const gap of gaps) {
        const left = Math.max(gap[0], gutter.left);
        const right = Math.min(gap[1], gutter.right);
        if (right - left < narrowest) continue;
        staysOpen = true;
        const key = Math.round(left) * WIDEST_PAGE + Math.round(right);
        if (!next.has(key)) next.set(key, { left, right, from: gutter.from, to: index });
      }
      if (!staysOpen && gutter.from < index) found.push(gutter);
    }
    open = [...next.values()].slice(0, 10 * MOST_GUTTERS);
  });
  return [...found, ...open].filter((gutter) => gutter.left > bounds.left && gutter.right < bounds.right);
}

/** A short heading over the next set of columns does not cross the gutter, but both columns stop and start around it. */
function upToSectionBreak(span: Run[][], middle: number, em: number): Run[][] {
  const onBothSides = (bands: Run[][]): boolean => new Set(flattened(bands).map((box) => box.left > middle)).size === 2;
  const at = span.findIndex((band, index) => {
    const [above, below] = [span[index - 1], span[index + 1]];
    if (!above || !below || onBothSides([band]) || band.some((box) => box.size < HEADING_SIZE * em)) return false;
    const isSetOff = [gapBetween(above, band), gapBetween(band, below)].every(
      (gap) => gap > SET_OFF * em && gap < FAR_APART * em,
    );
    return isSetOff && onBothSides([below]) && onBothSides(span.slice(Math.max(0, index - 3), index));
  });
  return at < 0 ? span : span.slice(0, at);
}

/** A few lines set off above the second column alone, or below the first alone, belong to the text around the columns. */
function withoutLoneEnds(span: Run[][], middle: number, em: number): Run[][] {
  const rightToLeft = isRightToLeft(flattened(span));
  const inSecond = (box: Run): boolean => box.left > middle !== rightToLeft;
  const isSetOff = (band: Run[], index: number): boolean => gapBetween(span[index - 1] ?? band, band) > SET_OFF * em;
  const first = span.findIndex((band) => !band.every(inSecond));
  const last = span.findLastIndex((band) => band.some(inSecond));
  const from =
    first <= LONGEST_LONE_END ? span.findLastIndex((band, index) => index <= first && isSetOff(band, index)) : -1;
  const to =
    span.length - last <= LONGEST_LONE_END
      ? span.findIndex((band, index) => index > last && isSetOff(band, index))
      : -1;
  return span.slice(Math.max(0, from), to < 0 ? undefined : to);
}

/** Leaves out what merely lies in line with the gutter, above or below the columns: a header, a table, a row of authors. */
function trimmed(bands: readonly Run[][], gutter: Gutter, em: number): Run[][] {
  const middle = (gutter.left + gutter.right) / 2;
  const parts = stretches(
    bands.slice(gutter.from, gutter.to + 1),
    (band, above) => gapBetween(above, band) < NEW_PART * em,
  );
  const isTable = (part: Run[][]): boolean =>
    part.length > 1 &&
    part.every(
      (band) => band.length > 2 && band.some((box) => box.left > middle) && band.some((box) => box.left < middle),
    ) &&
    !separatesColumns(flattened(part), middle);
  while (parts.length > 1 && isTable(parts[0] ?? [])) parts.shift();
  while (parts.length > 1 && isTable(parts.at(-1) ?? [])) parts.pop();

  return withoutLoneEnds(upToSectionBreak(flattened(parts), middle, em), middle, em);
}

function split<T extends Run>(boxes: T[]): T[][] | undefined {
  const em = median(boxes.map((box) => box.size));
  const bands = bandsOf(boxes);
  const extents = bands.map(boundsOf);
  const height = ({ from, to }: Gutter): number => (extents[to]?.bottom ?? 0) - (extents[from]?.top ?? 0);
  const gutters = guttersOf(bands, NARROWEST_GUTTER * em).filter((gutter) => height(gutter) > SHORTEST_GUTTER * em);

  for (const gutter of gutters
    .sort((a, b) => height(b) - height(a) || b.right - b.left - (a.right - a.left))
    .slice(0, MOST_GUTTERS)) {
    const middle = (gutter.left + gutter.right) / 2;
    const span = trimmed(bands, gutter, em) as T[][];
    const inside = flattened(span);
    if (!span[0] || !separatesColumns(inside, middle)) continue;
    const first = bands.indexOf(span[0]);
    const sides = [inside.filter((box) => centreOf(box) < middle), inside.filter((box) => centreOf(box) >= middle)];
    if (isRightToLeft(inside)) sides.reverse();
    return [bands.slice(0, first).flat(), ...sides, bands.slice(first + span.length).flat()];
  }
  return undefined;
}

/** Cuts a page into single columns, in reading order. */
export function columnsOf<T extends Run>(boxes: T[], depth = 0): T[][] {
  if (boxes.length === 0) return [];
  const parts = depth < DEEPEST_NESTING ? split(boxes) : undefined;
  return parts ? parts.flatMap((part) => columnsOf(part, depth + 1)) : [boxes];
}
